// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "affine_fit.hpp"

#include "../../common/field.hpp"
#include "../../common/parallel.hpp"

namespace cv::flowfields {
namespace {

/// What is left of the weight of no motion where it is no candidate. No cell is then without any weight.
constexpr float kWithheldShare = 1e-6f;

/// The sums of the cells of one resolution, and how they are linked.
struct MomentLayer
{
    MomentLayer(Size cells_, int scale_, const BufferPool& pool)
        : cells(cells_), scale(scale_), moments(cells, kMoments, pool), odds(cells, kOutputGroup, pool)
    {
    }

    Size cells;
    int scale;
    PlaneStack<float> moments;
    /// The scores as links and weights.
    PlaneStack<float> odds;
};

/// Sums whose positions are multiplied by `factor`.
constexpr float scaleOfMoment(int moment, float factor)
{
    const bool isSquare = moment == kSumXX || moment == kSumYY || moment == kSumXY;
    return moment < kSumX ? 1 : isSquare ? factor * factor : factor;
}

class AffineFitter
{
public:
    AffineFitter(const FitInput& input_, const FitState& scores_, const BufferPool& pool)
        : input(input_), scores(scores_), fine(scores.fine.size(), 0, pool),
          wide(scores.wide.size(), 1, pool), flow(fine.cells, 3, pool)
    {
    }

    CellPlanes run() const
    {
        parallelForRows(wide.cells, 30, [&](Range rows) {
            for (int y = rows.start; y < rows.end; ++y)
                gather(y);
        });
        for (int i = 0; i < kFilterPasses; ++i)
            filterLayer(wide, i);
        filterLayer(fine, 0, [&](Range rows) {
            withWideVectors([&] {
                for (int y = rows.start; y < rows.end; ++y)
                    addWideLayer(y);
            });
        });
        for (int i = 1; i < kFilterPasses; ++i)
            filterLayer(fine, i);
        SolveKernel* solve = fastest(solveAffineVersions());
        parallelForRows(fine.cells, 4, [&](Range rows) {
            const PlaneStack<float> perspective({fine.cells.width, 1}, 1);
            float* gains = perspective.row(0);
            for (int y = rows.start; y < rows.end; ++y)
            {
                const float* odds = wide.odds.row(y / 2, kPerspective);
                for (int x = 0, count = wide.cells.width; x < count; ++x)
                    gains[2 * x] = gains[2 * x + 1] = kMostPerspective * odds[x] / (1 + odds[x]);
                solve(fine.moments.row(y), fine.odds.row(y, kRidge), gains, flow.planeStride(),
                      fine.cells.width, flow.row(y));
            }
        });
        return flow;
    }

private:
    /// Sets the sums of a row of the wide layer, and the first three of the two fine rows within it.
    void gather(int wideRow) const
    {
        decodeRow(scores.wide, wide, wideRow);
        const int top = 2 * wideRow, rows = std::min(2, fine.cells.height - top);
        for (int y = top; y < top + rows; ++y)
        {
            decodeRow(scores.fine, fine, y);
            startWithNoMotion(y);
            addFlows<0>(input.fields[0].forward, y, fine.odds.row(y, kMatchWeight));
            addFlows<0>(input.prior, y, fine.odds.row(y, kPriorWeight));
        }
        addFlows<1>(input.fields[1].forward, top, wide.odds.row(wideRow, kScale1Weight));
        if (wideRow % 2 == 0)
            addFlows<2>(input.fields[2].forward, top, wide.odds.row(wideRow, kScale2Weight));
        poolRows(wideRow, rows);
    }

    void decodeRow(const Activations& from, const MomentLayer& layer, int y) const
    {
        for (int k = 0; k < kOutputGroup; k += 2)
            decode(from.row(y, k / 2), k < kFilterPasses, layer.cells.width, layer.odds.row(y, k),
                   layer.odds.row(y, k + 1));
        if (!input.edgeMap.empty())
            weakenLinksAtEdges(layer, y);
    }

    void weakenLinksAtEdges(const MomentLayer& layer, int y) const
    {
        const Mat1f& edges = input.edgeMap;
        const int step = 2 << layer.scale;
        for (int i = 0; i < kFilterPasses; ++i)
            for (int x = 0; x < layer.cells.width; ++x)
            {
                float strongest = 0;
                for (int t = 0; t <= step; ++t)
                    strongest =
                        std::max(strongest, edges(std::min(y * step + i % 2 * t, edges.rows - 1),
                                                  std::min(x * step + (1 - i % 2) * t, edges.cols - 1)));
                layer.odds.row(y, i)[x] *= (1 - strongest) * (1 - strongest);
            }
    }

    void startWithNoMotion(int y) const
    {
        const int width = fine.cells.width;
        float* weights = fine.odds.row(y, kStillWeight);
        for (int x = 0; x < width && !input.hasZeroCandidate; ++x)
            weights[x] *= kWithheldShare;
        std::copy_n(weights, width, fine.moments.row(y, kSum1));
        for (const Moment moment : {kSumU, kSumV})
            std::transform(weights, weights + width, fine.moments.row(y, moment),
                           [](float w) { return w * kNotQuiteZero; });
        for (const Moment moment : {kSum1, kSumU, kSumV})
            fine.moments.row(y, moment)[width] = 0;
    }

    /// Adds the flows of a scale to the cells of fine row `y` at which they lie.
    template <int kScale>
    void addFlows(const CellPlanes& flows, int y, const float* __restrict weights) const
    {
        constexpr int kStep = 1 << kScale, kWeightStep = kScale == 2 ? 2 : 1;
        const float* __restrict u = flows.row(y / kStep, kFlowU), * __restrict v =
                                                                      flows.row(y / kStep, kFlowV);
        const int count = flows.size().width;

        float *sum1 = fine.moments.row(y, kSum1), *sumU = fine.moments.row(y, kSumU),
              *sumV = fine.moments.row(y, kSumV);
        FLOWFIELDS_ROWS_DO_NOT_OVERLAP
        for (int x = 0; x < count; ++x)
        {
            const float weight = weights[x * kWeightStep];
            sum1[x * kStep] += weight;
            sumU[x * kStep] += weight * (u[x] * kStep + kNotQuiteZero);
            sumV[x * kStep] += weight * (v[x] * kStep + kNotQuiteZero);
        }
    }

    /// A wide cell lies at the first of its 2 x 2, so the others lie half a wide cell to the right and below.
    void poolRows(int wideRow, int rows) const
    {
        const float lowerShare = rows > 1 ? 1 : 0;
        const int count = wide.cells.width;
        const auto out = [&](int moment) { return wide.moments.row(wideRow, moment); };
        constexpr int kTimesX[] = {kSumX, kSumXU, kSumXV}, kTimesY[] = {kSumY, kSumYU, kSumYV};
        for (int k = kSum1; k <= kSumV; ++k)
        {
            const float *upper = fine.moments.row(2 * wideRow, k),
                        *lower = fine.moments.row(2 * wideRow + rows - 1, k);
            float *all = out(k), *timesX = out(kTimesX[k]), *timesY = out(kTimesY[k]);
            FLOWFIELDS_ROWS_DO_NOT_OVERLAP
            for (int x = 0; x < count; ++x)
            {
                const float below = lowerShare * (lower[2 * x] + lower[2 * x + 1]);
                all[x] = upper[2 * x] + upper[2 * x + 1] + below;
                timesX[x] = 0.5f * (upper[2 * x + 1] + lowerShare * lower[2 * x + 1]);
                timesY[x] = 0.5f * below;
            }
        }
        const float *corners = fine.moments.row(2 * wideRow + rows - 1, kSum1) + 1, *sumX = out(kSumX),
                    *sumY = out(kSumY);
        float *xx = out(kSumXX), *yy = out(kSumYY), *xy = out(kSumXY);
        FLOWFIELDS_ROWS_DO_NOT_OVERLAP
        for (int x = 0; x < count; ++x)
        {
            xx[x] = 0.5f * sumX[x];
            yy[x] = 0.5f * sumY[x];
            xy[x] = 0.25f * lowerShare * corners[2 * x];
        }
    }

    /// Completes the sums of a fine row. The sums of each wide cell are scaled so that their total weight is
    /// its gate.
    void addWideLayer(int y) const
    {
        std::fill_n(fine.moments.row(y, kSumX),
                    (kMoments - kSumX - 1) * fine.moments.planeStride() + fine.cells.width, 0.f);
        if (y % 2)
            return;
        const int count = wide.cells.width;
        float* gates = wide.odds.row(y / 2, kWideGate);
        std::transform(gates, gates + count, wide.moments.row(y / 2, kSum1), gates, std::divides<>());
        for (int k = 0; k < kMoments; ++k)
        {
            const float *from = wide.moments.row(y / 2, k), factor = scaleOfMoment(k, 2);
            float* to = fine.moments.row(y, k);
            FLOWFIELDS_ROWS_DO_NOT_OVERLAP
            for (int x = 0; x < count; ++x)
            {
                to[2 * x] += from[x] * gates[x] * factor;
                // The loop visits every cell, even where it adds 0, so that the compiler can vectorise it.
                to[2 * x + 1] += 0.f;
            }
        }
    }

    static void filterLayer(const MomentLayer& layer, int number,
                            const std::function<void(Range)>& prepare = {})
    {
        filterMoments(layer.moments, layer.odds, number, number % 2 == 0, prepare);
    }

    const FitInput& input;
    const FitState& scores;
    const MomentLayer fine, wide;
    const CellPlanes flow;
    OddsKernel* decode = fastest(decodeOddsVersions());
};

} // namespace

void filterMoments(const PlaneStack<float>& moments, const PlaneStack<float>& links, int plane, bool alongX,
                   const std::function<void(Range)>& prepare)
{
    const Size cells = moments.size();
    const int length = alongX ? cells.width : cells.height;
    // A task takes half a group of rows. That still fills the vectors of most processors, and gives every
    // thread work.
    const bool isShort = alongX && cells.height < kFilterLines * getNumThreads();
    RecursiveFilterKernel* filter = fastest(filterVersions());
    parallelForBands(alongX ? cells.height : cells.width, isShort ? kFilterLines / 2 : kFilterLines,
                     [&](Range lines) {
                         if (prepare)
                             prepare(lines);
                         const Point start = alongX ? Point(0, lines.start) : Point(lines.start, 0);
                         Mat1f scratch(length + 8, kFilterScratch);
                         filter({moments.row(start.y) + start.x, links.row(start.y, plane) + start.x,
                                 moments.planeStride(), moments.rowStride(), links.rowStride(), alongX,
                                 lines.size(), length, scratch[0]});
                     });
}

CellPlanes fitAffineFlow(const FitInput& input, const FitState& scores, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    return AffineFitter(input, scores, pool).run();
}

} // namespace cv::flowfields
