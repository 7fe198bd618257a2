// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The twin of src/learned/fit/affine_fit.cpp, with its gradients. As operations of PyTorch, it would take
// longer than the network does. Positions count from the centre.
#include "differentiable_filter.hpp"
#include "learned/fit/affine_fit.hpp"

namespace cv::flowfields::training {
namespace {

/// The least-squares plane through the candidates that reach one cell.
struct Plane
{
    Plane(const Sums& sums, float ridge, const Vec2f& position)
        : total(sums[0]), means(sums * (1 / total)), centre(means[1], means[2]), place(means[7], means[8]),
          away(position - place)
    {
        const float spreadX = means[9] - place[0] * place[0], spreadY = means[11] - place[1] * place[1],
                    damping = ridge + 0.02f + 1e-4f * (spreadX + spreadY + away.dot(away)),
                    xx = spreadX + damping, yy = spreadY + damping, xy = means[10] - place[0] * place[1];
        inverse = Matx22f(yy, -xy, -xy, xx) * (1 / std::max(xx * yy - xy * xy, 2e-4f));
        slopes = (Matx22f(means[3], means[5], means[4], means[6]) - centre * place.t()) * inverse;
    }

    /// As perspectiveOf in recursive_filter_kernel.simd.hpp. It counts as a constant for the gradients.
    Vec2f bend() const
    {
        const Vec2f across(centre[1], -centre[0]);
        const float share = 1 / (centre.dot(centre) + kShortFlow * kShortFlow),
                    growth = std::max(across.dot(slopes * across) * share, 0.f),
                    gainAlong = centre.dot(slopes * away - growth * away) * share, zoom = 1 + growth / 2,
                    change = std::clamp(growth / 2 * gainAlong, -kMostZoomChange, kMostZoomChange);
        return change / (zoom - change) * (centre * gainAlong + 2 * zoom * away);
    }

    /// From the gradient of the flow to those of the sums and of the ridge.
    Sums gradients(Vec2f ofFlow, float& ofRidge) const
    {
        const Vec2f lever = inverse * away, pull = slopes.t() * ofFlow,
                    ofCentre = ofFlow * (1 - place.dot(lever));
        const float ofXX = -lever[0] * pull[0], ofYY = -lever[1] * pull[1],
                    ofXY = -lever[0] * pull[1] - lever[1] * pull[0];
        const Vec2f ofPlace =
            -pull - ofFlow.dot(centre) * lever - Matx22f(2 * ofXX, ofXY, ofXY, 2 * ofYY) * place;
        Sums ofMeans{0,
                     ofCentre[0],
                     ofCentre[1],
                     ofFlow[0] * lever[0],
                     ofFlow[1] * lever[0],
                     ofFlow[0] * lever[1],
                     ofFlow[1] * lever[1],
                     ofPlace[0],
                     ofPlace[1],
                     ofXX,
                     ofXY,
                     ofYY};
        ofMeans[0] = -ofMeans.dot(means);
        ofRidge = ofXX + ofYY;
        return ofMeans * (1 / total);
    }

    float total;
    Sums means;
    /// The mean flow of the candidates, their mean position, and the cell's position from there.
    Vec2f centre, place, away;
    Matx22f inverse, slopes;
};

/// What affine_fit.py hands over. Flows are 2 x H x W, each in the pixels of its own scale.
struct Arguments
{
    const Odds *fineOdds, *wideOdds;
    const float *fields[kFitScales], *prior;
    /// For both layers. It lasts from the fit to its gradients.
    Sums* memory;
    int width, height;
    /// What the weight of no motion is multiplied by.
    float stillShare;
};

class DifferentiableFit
{
public:
    explicit DifferentiableFit(const Arguments& arguments)
        : given(arguments), fine({given.width, given.height}, given.fineOdds, given.memory),
          wide(gridSize(fine.size, 2), given.wideOdds, fine.sums(kPassesOfLayer + 1)), cells(fine.size.area())
    {
    }

    /// `result` is 3 x H x W: the flow, and the sum of the weights that reach each cell.
    void fit(float* result) const
    {
        std::fill_n(wide.sums(0), wide.size.area(), Sums());
        forEachCell([&](const Cell& cell) {
            Vec3f sum;
            forEachCandidate(cell, [&](bool isWide, int score, const Vec3f& candidate) {
                sum += (isWide ? wide.odds[cell.wide] : fine.odds[cell.fine])[score] * candidate;
            });
            const float x = cell.position[0], y = cell.position[1], w = sum[0], u = sum[1], v = sum[2];
            wide.sums(0)[cell.wide] += fine.sums(0)[cell.fine] =
                Sums{w, u, v, x * u, x * v, y * u, y * v, w * x, w * y, w * x * x, w * x * y, w * y * y};
        });
        wide.pass();
        forEachCell([&](const Cell& cell) {
            if (const Sums& swept = wide.sums(kPassesOfLayer)[cell.wide]; cell.isFirstOf(2))
                fine.sums(0)[cell.fine] += swept * (wide.odds[cell.wide][kWideGate] / swept[0]);
        });
        fine.pass();
        forEachCell([&](const Cell& cell) {
            const Plane plane = planeOf(cell);
            const float odds = wide.odds[cell.wide][kPerspective];
            const Vec2f flow = plane.centre + plane.slopes * plane.away +
                               kMostPerspective * odds / (1 + odds) * plane.bend();
            result[cell.fine] = flow[0];
            result[cells + cell.fine] = flow[1];
            result[2 * cells + cell.fine] = plane.total;
        });
    }

    /// The steps of `fit` in reverse. The gradients of the odds must be 0 before.
    void findGradients(const float* ofFlows, Odds* ofFine, Odds* ofWide) const
    {
        std::vector<Sums> ofFineSums(cells), ofWideSums(wide.size.area());
        forEachCell([&](const Cell& cell) {
            const Plane plane = planeOf(cell);
            const Vec2f ofFlow(ofFlows[cell.fine], ofFlows[cells + cell.fine]);
            const float rest = 1 / (1 + wide.odds[cell.wide][kPerspective]);
            ofWide[cell.wide][kPerspective] += kMostPerspective * rest * rest * ofFlow.dot(plane.bend());
            ofFineSums[cell.fine] = plane.gradients(ofFlow, ofFine[cell.fine][kRidge]);
        });
        fine.filterBack(ofFineSums.data(), ofFine);
        forEachCell([&](const Cell& cell) {
            if (!cell.isFirstOf(2))
                return;
            const Sums& swept = wide.sums(kPassesOfLayer)[cell.wide];
            const float gain = wide.odds[cell.wide][kWideGate] / swept[0],
                        ofGate = ofFineSums[cell.fine].dot(swept) / swept[0];
            ofWide[cell.wide][kWideGate] = ofGate;
            ofWideSums[cell.wide] = ofFineSums[cell.fine] * gain;
            ofWideSums[cell.wide][0] -= ofGate * gain;
        });
        wide.filterBack(ofWideSums.data(), ofWide);
        forEachCell([&](const Cell& cell) {
            const Sums g = ofFineSums[cell.fine] + ofWideSums[cell.wide];
            const float x = cell.position[0], y = cell.position[1];
            const Vec3f ofSum(g[0] + x * (g[7] + x * g[9] + y * g[10]) + y * (g[8] + y * g[11]),
                              g[1] + x * g[3] + y * g[5], g[2] + x * g[4] + y * g[6]);
            forEachCandidate(cell, [&](bool isWide, int score, const Vec3f& candidate) {
                (isWide ? ofWide[cell.wide] : ofFine[cell.fine])[score] = ofSum.dot(candidate);
            });
        });
    }

private:
    struct Cell
    {
        Point at;
        /// Its number in each layer.
        int fine, wide;
        Vec2f position;

        bool isFirstOf(int side) const { return at.x % side == 0 && at.y % side == 0; }
    };

    template <typename Visit>
    void forEachCell(const Visit& visit) const
    {
        for (int y = 0; y < given.height; ++y)
            for (int x = 0; x < given.width; ++x)
                visit(Cell{{x, y},
                           y * given.width + x,
                           y / 2 * wide.size.width + x / 2,
                           Vec2i(x - given.width / 2, y - given.height / 2)});
    }

    /// Calls `visit(isWide, score, candidate)`, where the candidate is what a weight of 1 adds to the sums of
    /// 1, u and v.
    template <typename Visit>
    void forEachCandidate(const Cell& cell, const Visit& visit) const
    {
        const auto candidateOf = [&](const float* flows, int step) {
            const Size size = gridSize(fine.size, step);
            const float* u = flows + cell.at.y / step * size.width + cell.at.x / step;
            return Vec3f(1, static_cast<float>(step) * u[0], static_cast<float>(step) * u[size.area()]);
        };
        visit(false, kMatchWeight, candidateOf(given.fields[0], 1));
        visit(false, kPriorWeight, candidateOf(given.prior, 1));
        visit(false, kStillWeight, Vec3f(given.stillShare, 0, 0));
        if (cell.isFirstOf(2))
            visit(true, kScale1Weight, candidateOf(given.fields[1], 2));
        if (cell.isFirstOf(4))
            visit(true, kScale2Weight, candidateOf(given.fields[2], 4));
    }

    Plane planeOf(const Cell& cell) const
    {
        return {fine.sums(kPassesOfLayer)[cell.fine], fine.odds[cell.fine][kRidge], cell.position};
    }

    const Arguments given;
    const SweptLayer fine, wide;
    const int cells;
};

} // namespace

extern "C" CV_EXPORTS void fitWithOdds(const void* arguments, float* result)
{
    DifferentiableFit(*static_cast<const Arguments*>(arguments)).fit(result);
}

extern "C" CV_EXPORTS void gradientsOfOdds(const void* arguments, const float* ofFlows, Odds* ofFine,
                                           Odds* ofWide)
{
    DifferentiableFit(*static_cast<const Arguments*>(arguments)).findGradients(ofFlows, ofFine, ofWide);
}

} // namespace cv::flowfields::training
