// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "geodesic.hpp"

#include "../../common/parallel.hpp"
#include "../../frame/lab_kernel.hpp"
#include "../describe/blur.hpp"

#include <atomic>
#include <utility>

namespace cv::flowfields {
namespace {

/// A change of colour is rarer within an object than a change of lightness.
constexpr float kChromaWeight = 4.f;
/// The cost of a gradient g is linear * g + square * g^2. The square makes one sharp edge outweigh shading.
constexpr float kLinearCost = 3.f, kSquareCost = 8.f;
/// The gradient, in units of Lab a pixel, that an edge strength of 1 stands for.
constexpr float kFullEdge = 30.f;
/// The wide models take over between these distances from the nearest match, in pixels.
constexpr float kGapStart = 3.f, kGapEnd = 13.f;

/// The magnitude of the gradient in units of Lab a pixel, for one row.
void gradientRow(const Mat4w& lab, int y, float* out)
{
    const int last = lab.cols - 1, length = 4 * lab.cols;
    const ushort *above = lab.ptr<ushort>(std::max(y - 1, 0)), *row = lab.ptr<ushort>(y),
                 *below = lab.ptr<ushort>(std::min(y + 1, lab.rows - 1));
    AutoBuffer<float> buffer(length);
    float* squares = buffer.data();
    const auto square = [&](int i, int left, int right) {
        const auto dx = static_cast<float>(row[right] - row[left]),
                   dy = static_cast<float>(below[i] - above[i]);
        squares[i] = dx * dx + dy * dy;
    };
    for (int i = 4; i < length - 4; ++i)
        square(i, i - 4, i + 4);
    for (int c = 0; c < 3; ++c)
    {
        square(c, c, 4 * std::min(1, last) + c);
        square(4 * last + c, 4 * std::max(last - 1, 0) + c, 4 * last + c);
    }
    for (int x = 0; x <= last; ++x, squares += 4)
        out[x] = std::sqrt(squares[0] + kChromaWeight * kChromaWeight * (squares[1] + squares[2])) *
                 (0.5f / kLabUnit);
}

/// Models, and which of them each pixel takes.
struct ModelLayer
{
    /// Takes the first match of each cell of `cellSize` pixels.
    void divideFrame(const Mat1f& costs, const Matches& all, int cellSize)
    {
        std::vector<Point> sites;
        Mat1b occupied(gridSize(costs.size(), cellSize), uchar(0));
        matches = all.filtered([&](int i) {
            const Point site = targetPixel({}, all.from[i], costs.size());
            const bool isFirst = !std::exchange(occupied(site.y / cellSize, site.x / cellSize), 1);
            if (isFirst)
                sites.push_back(site);
            return isFirst;
        });
        cells = geodesicCells(costs, sites);
    }

    /// Fits the models of the pixels for which `isNeededAt(x, y)` holds.
    template <typename IsNeededAt>
    void fit(const Mat1f& costs, const ModelOptions& options, const IsNeededAt& isNeededAt)
    {
        std::vector<std::atomic<bool>> marks(matches.size());
        parallelFor(costs.rows, [&](int y) {
            const int* sites = cells.site[y];
            for (int x = 0; x < costs.cols; ++x)
                if (!marks[sites[x]].load(std::memory_order_relaxed) && isNeededAt(x, y))
                    marks[sites[x]].store(true, std::memory_order_relaxed);
        });
        Mat1b isWanted(matches.size(), 1);
        std::copy(marks.begin(), marks.end(), isWanted[0]);
        models = fitLocalModels(matches, MatchGraph(cells, costs, matches.size()), isWanted, options);
    }

    Matches matches;
    GeodesicCells cells;
    std::vector<LocalModel> models;
};

} // namespace

Mat1f stepCosts(const Mat4w& lab, const Mat1f& edgeMap, float edgeBlur)
{
    Mat1f costs(lab.size());
    const BandBlur blur(lab.size(), 4, edgeBlur, cvCeil(2 * edgeBlur));
    parallelForBands(costs.rows, heightOfBands(costs.rows, 8, 32), [&](Range band) {
        const Range rows = Range(band.start - 1, band.end + 1) & Range(0, lab.rows);
        Mat4w blurred = lab.rowRange(rows);
        if (edgeMap.empty() && edgeBlur > 0)
        {
            blurred = Mat4w(blurred.size());
            blur.blur([&](int y, ushort* out) { std::copy_n(lab.ptr<ushort>(y), 4 * lab.cols, out); }, rows,
                      blurred.reshape(1));
        }
        for (int y = band.start; y < band.end; ++y)
        {
            float* row = costs[y];
            if (edgeMap.empty())
                gradientRow(blurred, y - rows.start, row);
            else
                edgeMap.row(y).convertTo(costs.row(y), CV_32F, kFullEdge);
            for (int x = 0; x < costs.cols; ++x)
                row[x] = 1 + row[x] * (kLinearCost + kSquareCost * row[x]);
        }
    });
    return costs;
}

Mat2f interpolateGeodesically(const Mat4w& lab, const Mat1f& edgeMap, const Matches& matches,
                              const GeodesicOptions& options)
{
    if (matches.size() == 0)
        return {lab.size(), Vec2f()};
    const Mat1f costs = stepCosts(lab, edgeMap, options.edgeBlur);
    ModelLayer local, wide;
    local.divideFrame(costs, matches, 1);
    wide.divideFrame(costs, matches, options.wideCellSize);
    local.fit(costs, options.local, [](int, int) { return true; });
    wide.fit(costs, options.wide, [&](int x, int y) {
        const Point2f offset = Point2f(Point(x, y)) - local.matches.from[local.cells.site(y, x)];
        return offset.dot(offset) > kGapStart * kGapStart;
    });

    Mat2f flow(lab.size());
    parallelFor(flow.rows, [&](int y) {
        const int *localModels = local.cells.site[y], *wideModels = wide.cells.site[y];
        Vec2f* row = flow[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const LocalModel& model = local.models[localModels[x]];
            const Point2f pixel = Point(x, y), offset = pixel - model.centre;
            Point2f value = model.flow + model.alongX * offset.x + model.alongY * offset.y;
            if (const float gapSquared = offset.dot(offset); gapSquared > kGapStart * kGapStart)
            {
                const float share =
                    std::min((std::sqrt(gapSquared) - kGapStart) * (1 / (kGapEnd - kGapStart)), 1.f);
                value += share * (wide.models[wideModels[x]].at(pixel) - value);
            }
            row[x] = value;
        }
    });
    return flow;
}

} // namespace cv::flowfields
