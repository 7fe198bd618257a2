#include "geodesic.hpp"

#include "../common/parallel.hpp"
#include "../features/lab.hpp"
#include "../features/scale_space.hpp"

#include <opencv2/imgproc.hpp>

#include <utility>

namespace cv::flowfields
{
namespace
{

/// Without some blur, texture would count as much as the outlines of objects.
constexpr double kEdgeBlur = 1.2;
/// A change of colour is rarer within an object than a change of lightness.
constexpr float kChromaWeight = 4.f;
/// The cost of a gradient g is linear * g + square * g^2. The square makes one sharp edge outweigh shading.
constexpr float kLinearCost = 3.f, kSquareCost = 8.f;
/// The gradient, in units of Lab a pixel, that an edge strength of 1 stands for.
constexpr float kFullEdge = 30.f;
/// The wide models take over between these distances from the nearest match, in pixels.
constexpr float kGapStart = 5.f, kGapEnd = 17.f;

/// The magnitude of the gradient in units of Lab a pixel, for one row.
void gradientRow(const Mat3w& lab, int y, float* out)
{
    const int last = lab.cols - 1, length = 3 * lab.cols;
    const ushort *above = lab.ptr<ushort>(std::max(y - 1, 0)), *row = lab.ptr<ushort>(y), *below = lab.ptr<ushort>(std::min(y + 1, lab.rows - 1));
    AutoBuffer<float> buffer(length);
    float* squares = buffer.data();
    const auto square = [&](int i, int left, int right) {
        const auto dx = static_cast<float>(row[right] - row[left]), dy = static_cast<float>(below[i] - above[i]);
        squares[i] = dx * dx + dy * dy;
    };
    for (int i = 3; i < length - 3; ++i)
        square(i, i - 3, i + 3);
    for (int c = 0; c < 3; ++c)
    {
        square(c, c, 3 * std::min(1, last) + c);
        square(3 * last + c, 3 * std::max(last - 1, 0) + c, 3 * last + c);
    }
    for (int x = 0; x <= last; ++x, squares += 3)
        out[x] = std::sqrt(squares[0] + kChromaWeight * kChromaWeight * (squares[1] + squares[2])) * (0.5f / kLabUnit);
}

/// Models, and which of them each pixel takes.
struct ModelLayer
{
    int level;
    Mat1i modelOfPixel;
    std::vector<LocalModel> models;
};

/// Uses the first match of each cell of `cellSize` pixels of the level.
ModelLayer fitLayer(const Mat1f& costs, int level, const Matches& matches, int cellSize, const ModelOptions& options)
{
    Matches kept;
    std::vector<Point> sites;
    Mat1b taken(gridSize(costs.size(), cellSize), uchar(0));
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point site = targetPixel({}, matches.from[i] / (1 << level), costs.size());
        if (std::exchange(taken(site.y / cellSize, site.x / cellSize), 1))
            continue;
        sites.push_back(site);
        kept.add(matches.from[i], matches.to[i]);
    }
    const GeodesicCells cells = geodesicCells(costs, sites);
    const MatchGraph graph(cells, costs, kept.size());
    return {level, cells.site, fitLocalModels(kept, graph, options)};
}

} // namespace

Mat1f stepCosts(const Mat3w& lab, const Mat1f& edgeMap, int level)
{
    Mat image = edgeMap.empty() ? Mat(lab) : Mat(edgeMap);
    if (level == 0 && edgeMap.empty())
    {
        Mat blurred;
        GaussianBlur(image, blurred, Size(7, 7), kEdgeBlur, kEdgeBlur, BORDER_REPLICATE);
        image = blurred;
    }
    for (int i = 0; i < level; ++i)
        image = halved(image);

    const auto step = static_cast<float>(1 << level);
    Mat1f costs(image.size());
    parallelFor(costs.rows, [&](int y) {
        float* row = costs[y];
        if (edgeMap.empty())
            gradientRow(image, y, row);
        else
            image.row(y).convertTo(costs.row(y), CV_32F, kFullEdge * step);
        for (int x = 0; x < costs.cols; ++x)
            row[x] = step + row[x] * (kLinearCost + kSquareCost / step * row[x]);
    });
    return costs;
}

Mat2f interpolateGeodesically(const Mat3w& lab, const Mat1f& edgeMap, const Matches& matches, const GeodesicOptions& options)
{
    if (matches.size() == 0)
        return {lab.size(), Vec2f()};
    const int level = options.level;
    const Mat1f costs = stepCosts(lab, edgeMap, level);
    const ModelLayer near = fitLayer(costs, level, matches, 1, options.near);
    const ModelLayer wide = fitLayer(costs, level, matches, options.wideCellSize >> level, options.wide);

    Mat2f flow(lab.size());
    parallelFor(flow.rows, [&](int y) {
        const int *nearModels = near.modelOfPixel[y >> level], *wideModels = wide.modelOfPixel[y >> level];
        Vec2f* row = flow[y];
        for (int x = 0; x < flow.cols; ++x)
        {
            const LocalModel& model = near.models[nearModels[x >> level]];
            const Point2f pixel = Point(x, y), offset = pixel - model.centre;
            Point2f value = model.flow + model.alongX * offset.x + model.alongY * offset.y;
            if (const float gapSquared = offset.dot(offset); gapSquared > kGapStart * kGapStart)
            {
                const float share = std::min((std::sqrt(gapSquared) - kGapStart) * (1 / (kGapEnd - kGapStart)), 1.f);
                value += share * (wide.models[wideModels[x >> level]].at(pixel) - value);
            }
            row[x] = value;
        }
    });
    return flow;
}

} // namespace cv::flowfields
