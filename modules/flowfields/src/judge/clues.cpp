// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "clues.hpp"

#include "../common/opencv_geometry.hpp"
#include "../common/parallel.hpp"
#include "../features/lab.hpp"
#include "../features/scale_space.hpp"
#include "../refine/visibility.hpp"

#include <opencv2/imgproc.hpp>

#include <numeric>

namespace cv::flowfields {
namespace {

/// Band b has every 2^b-th pixel, so the last has one per cell.
constexpr int kBands = 3;
static_assert(1 << (kBands - 1) == kJudgeCell);

/// A frame's lightness in bands of detail, and its colour per cell, in units of Lab.
struct Bands
{
    Bands() = default;
    explicit Bands(const Mat3w& lab)
    {
        Mat lightness;
        extractChannel(lab, lightness, 0);
        lightness.convertTo(lightness, CV_32F, 1. / kLabUnit, -1. * kLabOffset / kLabUnit);
        for (Mat1f& band : detail)
        {
            // The finer blur keeps the interpolation of a warp from smoothing some flows more than others.
            Mat1f fine, coarse;
            GaussianBlur(lightness, fine, Size(3, 3), 0.6, 0.6, BORDER_REPLICATE);
            GaussianBlur(lightness, coarse, Size(7, 7), 1.6, 1.6, BORDER_REPLICATE);
            band = fine - coarse;
            lightness = halved(lightness);
        }
        halved(halved(lab)).convertTo(colour, CV_32F, 1. / kLabUnit);
    }

    std::array<Mat1f, kBands> detail;
    Mat3f colour;
};

template <typename Value>
CV_ALWAYS_INLINE Value sampleLinearly(const Mat_<Value>& image, Point2f position)
{
    const float x = std::min(std::max(position.x, 0.f), static_cast<float>(image.cols - 1)),
                y = std::min(std::max(position.y, 0.f), static_cast<float>(image.rows - 1));
    const int left = static_cast<int>(x), top = static_cast<int>(y),
              right = std::min(left + 1, image.cols - 1);
    const Value *above = image[top], *below = image[std::min(top + 1, image.rows - 1)];
    const float fx = x - static_cast<float>(left), fy = y - static_cast<float>(top);
    const Value upper = above[left] + (above[right] - above[left]) * fx,
                lower = below[left] + (below[right] - below[left]) * fx;
    return upper + (lower - upper) * fy;
}

/// The mean of `valueAt(x, y)` over each cell's samples in a band.
template <typename ValueAt>
Mat1f cellMeans(Size bandSize, int band, const ValueAt& valueAt)
{
    const int side = kJudgeCell >> band;
    Mat1f means(gridSize(bandSize, side));
    parallelFor(means.rows, [&](int row) {
        const int top = row * side, bottom = std::min(top + side, bandSize.height);
        AutoBuffer<float> buffer(bandSize.width);
        float* __restrict sums = buffer.data();
        std::fill_n(sums, bandSize.width, 0.f);
        for (int y = top; y < bottom; ++y)
            for (int x = 0; x < bandSize.width; ++x)
                sums[x] += valueAt(x, y);
        for (int column = 0; column < means.cols; ++column)
        {
            const int left = column * side, right = std::min(left + side, bandSize.width);
            means(row, column) = std::accumulate(sums + left, sums + right, 0.f) /
                                 static_cast<float>((bottom - top) * (right - left));
        }
    });
    return means;
}

template <typename ValueAt>
Mat1f perCell(Size cells, const ValueAt& valueAt)
{
    return cellMeans(cells, kBands - 1, valueAt);
}

/// The logarithm, for quantities of which ratios matter down to `floor`.
Mat1f logarithm(Mat1f values, float floor)
{
    values += floor;
    log(values, values);
    return values;
}

float lengthOf(const Vec2f& value)
{
    return std::sqrt(value.dot(value));
}

/// Where a flow takes a sample of a band.
Point2f targetInBand(const Mat2f& flow, int band, int x, int y)
{
    return Point2f(Point(x, y)) + Point2f(flow(y << band, x << band)) * (1.f / static_cast<float>(1 << band));
}

/// The flow of the pixel in the middle of each cell.
Mat2f cellFlows(const Mat2f& flow)
{
    Mat2f cells(gridSize(flow.size(), kJudgeCell));
    for (int y = 0; y < cells.rows; ++y)
        for (int x = 0; x < cells.cols; ++x)
            cells(y, x) = flow(std::min(y * kJudgeCell + 2, flow.rows - 1),
                               std::min(x * kJudgeCell + 2, flow.cols - 1));
    return cells;
}

void addResiduals(const Bands& first, const Bands& second, const Mat2f& flow, Planes& clues)
{
    for (int band = 0; band < kBands; ++band)
    {
        const Mat1f &own = first.detail[band], &other = second.detail[band];
        clues.push_back(logarithm(
            cellMeans(own.size(), band,
                      [&](int x, int y) {
                          return std::abs(own(y, x) - sampleLinearly(other, targetInBand(flow, band, x, y)));
                      }),
            0.03f));
    }
    clues.push_back(logarithm(perCell(first.colour.size(),
                                      [&](int x, int y) {
                                          const Vec3f difference =
                                              first.colour(y, x) -
                                              sampleLinearly(second.colour,
                                                             targetInBand(flow, kBands - 1, x, y));
                                          return std::sqrt(difference.dot(difference));
                                      }),
                              0.3f));
}

/// How many cells land where each one does. Above one, some of them are hidden.
Mat1f crowding(const Mat2f& flows)
{
    Mat1f landed(flows.size(), 0.f);
    const auto targetOf = [&](int x, int y) {
        return targetPixel({x, y}, flows(y, x) / kJudgeCell, flows.size());
    };
    for (int y = 0; y < flows.rows; ++y)
        for (int x = 0; x < flows.cols; ++x)
            if (staysInFrame({x, y}, flows(y, x) / kJudgeCell, flows.size()))
                ++landed(targetOf(x, y));
    GaussianBlur(landed, landed, Size(3, 3), 0.7, 0.7, BORDER_REPLICATE);
    return perCell(flows.size(), [&](int x, int y) { return std::min(landed(targetOf(x, y)), 3.f) - 1; });
}

void addShape(const Mat2f& flows, Size frameSize, Planes& clues)
{
    const Size cells = flows.size();
    clues.push_back(perCell(cells, [&](int x, int y) {
        return staysInFrame(Point(x, y) * kJudgeCell + Point(1, 1), flows(y, x), frameSize) ? 0.f : 1.f;
    }));
    clues.push_back(crowding(flows));
    clues.push_back(logarithm(perCell(cells, [&](int x, int y) { return lengthOf(flows(y, x)); }), 0.3f));
    clues.push_back(logarithm(perCell(cells,
                                      [&](int x, int y) {
                                          return lengthOf(flows(y, std::min(x + 1, cells.width - 1)) -
                                                          flows(y, std::max(x - 1, 0))) +
                                                 lengthOf(flows(std::min(y + 1, cells.height - 1), x) -
                                                          flows(std::max(y - 1, 0), x));
                                      }),
                              0.05f));
}

/// The sum of `weightOf(match)` per cell of a level, which holds about one match, for each cell of the judge.
template <typename WeightOf>
Mat1f matchDensity(const Matches& matches, int level, Size cells, const WeightOf& weightOf)
{
    Mat1f sums(gridSize(cells, 1 << level), 0.f), density(cells);
    for (int i = 0; i < matches.size(); ++i)
    {
        const Point source = matches.from[i];
        float& sum = sums(source.y / kJudgeCell >> level, source.x / kJudgeCell >> level);
        sum = std::min(sum + weightOf(i), 1.f);
    }
    for (int y = 0; y < cells.height; ++y)
        for (int x = 0; x < cells.width; ++x)
            density(y, x) = sums(y >> level, x >> level);
    return density;
}

void addSupport(const std::array<Matches, kLevels>& matches, const Mat2f& flow, Planes& clues)
{
    const auto agreeing = [&](int level) {
        const Matches& own = matches[level];
        return matchDensity(own, level, gridSize(flow.size(), kJudgeCell), [&](int i) {
            const Point2f miss = (own.flow(i) - Point2f(flow(Point(own.from[i])))) / (1 << level);
            return 1 / (1 + 2 * miss.dot(miss));
        });
    };
    clues.push_back(agreeing(0));
    clues.emplace_back((agreeing(1) + agreeing(2)) / 2);
}

void addDistanceFromLines(const EpipolarGeometry& lines, const Mat2f& flows, Planes& clues)
{
    clues.push_back(logarithm(perCell(flows.size(),
                                      [&](int x, int y) {
                                          const Point2f middle = Point(x, y) * kJudgeCell + Point(2, 2);
                                          return lines.distanceOf(middle, middle + Point2f(flows(y, x)));
                                      }),
                              0.05f));
}

void addDisagreement(const Mat2f& own, const Mat2f& other, Planes& clues)
{
    clues.push_back(logarithm(
        perCell(own.size(), [&](int x, int y) { return lengthOf(own(y, x) - other(y, x)); }), 0.05f));
}

void addCoverage(const Matches& matches, int level, Size cells, Planes& clues)
{
    const Mat1f density = matchDensity(matches, level, cells, [](int) { return 1.f; });
    Mat1f distances;
    distanceTransform(density == 0, distances, DIST_L2, DIST_MASK_3);
    clues.push_back(density);
    clues.push_back(logarithm(Mat(min(distances, 60)), 1));
}

void addDetail(const Bands& first, const Bands& second, const Mat2f& flow, Planes& clues)
{
    for (int band = 0; band < kBands; ++band)
    {
        const Mat1f &own = first.detail[band], &other = second.detail[band];
        clues.push_back(
            logarithm(cellMeans(own.size(), band, [&](int x, int y) { return std::abs(own(y, x)); }), 0.03f));
        clues.push_back(logarithm(cellMeans(own.size(), band,
                                            [&](int x, int y) {
                                                return std::abs(
                                                    sampleLinearly(other, targetInBand(flow, band, x, y)));
                                            }),
                                  0.03f));
    }
}

/// What every single pixel says of a flow, which shows thin things and the rims of occlusions.
void addPixelErrors(const LabSampler& first, const LabSampler& second, const Mat2f& flow, Planes& clues)
{
    const Mat1f errors = colourErrors(first, second, flow);
    const Mat1b visible = visiblePixels(flow, errors);
    clues.push_back(logarithm(cellMeans(flow.size(), 0, [&](int x, int y) { return errors(y, x); }), 0.3f));
    clues.push_back(cellMeans(flow.size(), 0, [&](int x, int y) { return visible(y, x) ? 0.f : 1.f; }));
}

void addOutlines(const Mat3f& colour, Planes& clues)
{
    clues.push_back(logarithm(perCell(colour.size(),
                                      [&](int x, int y) {
                                          const Vec3f alongX = colour(y, std::min(x + 1, colour.cols - 1)) -
                                                               colour(y, std::max(x - 1, 0)),
                                                      alongY = colour(std::min(y + 1, colour.rows - 1), x) -
                                                               colour(std::max(y - 1, 0), x);
                                          return std::sqrt(alongX.dot(alongX) + alongY.dot(alongY));
                                      }),
                              0.3f));
}

} // namespace

Planes cluesOf(const Candidates& candidates)
{
    const Size size = candidates.first.size(), cells = gridSize(size, kJudgeCell);
    Bands first, second;
    std::array<Mat2f, kCandidateFlows> flows;
    sideBySide({[&] { first = Bands(candidates.first); }, [&] { second = Bands(candidates.second); },
                [&] {
                    std::transform(candidates.flows.begin(), candidates.flows.end(), flows.begin(),
                                   cellFlows);
                }});

    // The planes are too small to share out by rows. The groups stand in the order that the judge has
    // learned.
    std::vector<std::function<void(Planes&)>> groups;
    for (int i = 0; i < kCandidateFlows; ++i)
    {
        groups.emplace_back([&, i](Planes& out) { addResiduals(first, second, candidates.flows[i], out); });
        groups.emplace_back([&, i](Planes& out) {
            addShape(flows[i], size, out);
            addSupport(candidates.matches, candidates.flows[i], out);
            addDistanceFromLines(candidates.lines, flows[i], out);
            for (int earlier = 0; earlier < i; ++earlier)
                addDisagreement(flows[i], flows[earlier], out);
        });
    }
    for (int level = 0; level < kLevels; ++level)
        groups.emplace_back(
            [&, level](Planes& out) { addCoverage(candidates.matches[level], level, cells, out); });
    groups.emplace_back([&](Planes& out) { addDetail(first, second, candidates.flows[1], out); });
    groups.emplace_back([&](Planes& out) { addOutlines(first.colour, out); });
    std::vector<Planes> planesOfGroup(groups.size());
    parallelFor(static_cast<int>(groups.size()), [&](int i) { groups[i](planesOfGroup[i]); });
    Planes clues;
    for (const Planes& planes : planesOfGroup)
        clues.insert(clues.end(), planes.begin(), planes.end());

    const LabSampler firstColours(candidates.first), secondColours(candidates.second);
    for (const int level : {0, 1})
        addPixelErrors(firstColours, secondColours, candidates.flows[level], clues);
    return clues;
}

} // namespace cv::flowfields
