// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tone_curve.hpp"

#include "../common/hash.hpp"
#include "../common/parallel.hpp"
#include "lab_kernel.hpp"

#include <limits>
#include <numeric>

namespace cv::flowfields {
namespace {

/// About this many patches of each frame show what the line does to it.
constexpr int kPatches = 400, kSampleSide = 12;
/// A patch is flattened if it gets fewer levels than this, and has over twice as many different values.
constexpr double kFewLevels = 6;
/// The line stays if it flattens a smaller share of the patches.
constexpr double kLeastFlattened = 0.02;
/// The flattened patches get kLevelsPerShare times as large a share of the levels as they have of the
/// patches, but at most kMostLevels. A patch that may be only noise counts as kShareOfNoise of one.
constexpr double kLevelsPerShare = 2, kMostLevels = 0.6, kShareOfNoise = 0.04;

struct ValueRange
{
    double low = std::numeric_limits<double>::max(), high = std::numeric_limits<double>::lowest();
};

/// Widens `range` to the frame's known values and adds some of them to `sample`.
void surveyValues(const Mat& frame, const Mat1b& missing, ValueRange& range, std::vector<double>& sample)
{
    const int channels = frame.channels(), stride = 1 + static_cast<int>(frame.total() * channels >> 14);
    std::vector<ValueRange> ranges(frame.rows);
    std::vector<std::vector<double>> samples(frame.rows);
    forEachRow(frame, [&](int y, const Mat1d& row) {
        const bool isWhole = countNonZero(missing.row(y)) == 0;
        ValueRange& own = ranges[y];
        if (isWhole)
            minMaxIdx(frame.depth() <= CV_32F ? frame.row(y).reshape(1) : Mat(row), &own.low, &own.high);
        for (int i = 0; i < row.cols && !isWhole; ++i)
            if (!missing(y, i / channels))
                own = {std::min(own.low, row(i)), std::max(own.high, row(i))};
        for (int i = static_cast<int>(hashCombine(0, y) % stride); i < row.cols; i += stride)
            if (!missing(y, i / channels))
                samples[y].push_back(row(i));
    });
    for (int y = 0; y < frame.rows; ++y)
    {
        range = {std::min(range.low, ranges[y].low), std::max(range.high, ranges[y].high)};
        sample.insert(sample.end(), samples[y].begin(), samples[y].end());
    }
}

/// The values that become black and white: the extremes, unless they lie so far from the rest (hot pixels,
/// the sun, a marker for missing data) that they would leave it only a few levels.
ValueRange usefulRange(const Mat& first, const Mat& second, const MissingData& missing)
{
    ValueRange range;
    std::vector<double> sample;
    surveyValues(first, missing.first, range, sample);
    surveyValues(second, missing.second, range, sample);
    if (sample.empty())
        return range;
    const auto quantile = [&](double share) {
        const auto rank = sample.begin() + cvRound(share * static_cast<double>(sample.size() - 1));
        std::nth_element(sample.begin(), rank, sample.end());
        return *rank;
    };
    const double low = quantile(0.01), high = quantile(0.99), span = high - low;
    if (span > 0 && range.low < low - 2 * span)
        range.low = low - span / 4;
    if (span > 0 && range.high > high + 2 * span)
        range.high = high + span / 4;
    return range;
}

struct Patch
{
    ToneCurve::Span span;
    double weight;
};

/// A patch of one channel's halved values, with its claim to levels of its own. That weight is 0 unless the
/// line flattens it.
Patch weightedPatch(const Mat1d& values, const ToneCurve::Span& line)
{
    std::vector<double> sorted(values[0], values[0] + values.total());
    std::sort(sorted.begin(), sorted.end());
    const ToneCurve::Span span{sorted[sorted.size() / 32], sorted[sorted.size() - 1 - sorted.size() / 32]};
    const double levels = 255 * (line.shareOf(span.high) - line.shareOf(span.low));
    const auto lowest = std::lower_bound(sorted.begin(), sorted.end(), span.low);
    const auto different = std::unique(lowest, std::upper_bound(lowest, sorted.end(), span.high)) - lowest;
    // Values that differ only by the rounding of floats show nothing.
    const bool isRounding = span.high - span.low < 1e-12 * std::abs(span.low);
    if (levels >= kFewLevels || static_cast<double>(different) <= 2 * (levels + 1) || isRounding)
        return {span, 0};
    // In noise, pixels differ from their neighbours as much as from those further away.
    const auto difference = [&](int apart) {
        const Rect part(0, 0, kSampleSide - 4, kSampleSide - 4);
        return norm(values(part), values(part + Point(apart, 0)), NORM_L1) +
               norm(values(part), values(part + Point(0, apart)), NORM_L1);
    };
    return {span, difference(4) > 1.3 * difference(1) ? 1 : kShareOfNoise};
}

void addPatches(const Mat& frame, const Mat1b& missing, const ToneCurve::Span& line,
                std::vector<Patch>& patches)
{
    const int step = std::max(cvRound(std::sqrt(static_cast<double>(frame.total()) / kPatches)), kSampleSide);
    std::vector<Rect> places;
    for (int y = 0; y + kSampleSide <= frame.rows; y += step)
        for (int x = 0; x + kSampleSide <= frame.cols; x += step)
            if (const Rect place(x, y, kSampleSide, kSampleSide); countNonZero(missing(place)) == 0)
                places.push_back(place);
    const size_t first = patches.size();
    patches.resize(first + places.size());
    parallelFor(static_cast<int>(places.size()), [&](int i) {
        Mat values;
        Mat1d channel;
        frame(places[i]).convertTo(values, CV_64F, 0.5);
        extractChannel(values, channel, i % frame.channels());
        patches[first + i] = weightedPatch(channel, line);
    });
}

/// The value at which each level begins. The flattened patches get `share` of the levels, and the rest are
/// spread along the line. A value that n patches cover counts as the square root of n, so that a large part
/// of the image leaves enough levels to a small one.
std::vector<double> stepsAmong(const std::vector<Patch>& patches, double share, const ToneCurve::Span& line)
{
    std::vector<double> knots = {line.low, line.high};
    for (const Patch& patch : patches)
        knots.insert(knots.end(), {patch.span.low, patch.span.high});
    std::sort(knots.begin(), knots.end());
    std::vector<double> heights(knots.size());
    parallelFor(static_cast<int>(knots.size()) - 1, [&](int i) {
        double rise = 0, overlap = 0;
        for (const Patch& patch : patches)
            if (const double part = patch.span.shareOf(knots[i + 1]) - patch.span.shareOf(knots[i]); part > 0)
            {
                rise += patch.weight * part;
                ++overlap;
            }
        heights[i + 1] = rise / std::sqrt(std::max(overlap, 1.));
    });
    std::partial_sum(heights.begin(), heights.end(), heights.begin());
    for (size_t i = 0, last = knots.size() - 1; i <= last; ++i)
        heights[i] = share * heights[i] / heights[last] + (1 - share) * line.shareOf(knots[i]);
    std::vector<double> steps;
    for (int level = 1; level <= 255; ++level)
    {
        const double height = (level - 0.5) / 255 * heights.back();
        const auto above = std::upper_bound(heights.begin(), heights.end(), height) - heights.begin();
        steps.push_back(knots[above - 1] +
                        (knots[above] - knots[above - 1]) *
                            ToneCurve::Span{heights[above - 1], heights[above]}.shareOf(height));
    }
    return steps;
}

} // namespace

ToneCurve::ToneCurve(const Mat& first, const Mat& second, const MissingData& missing)
{
    const ValueRange range = usefulRange(first, second, missing);
    line = {range.low / 2, range.high / 2};
    std::vector<Patch> patches;
    addPatches(first, missing.first, line, patches);
    addPatches(second, missing.second, line, patches);
    const auto count = static_cast<double>(patches.size());
    patches.erase(
        std::remove_if(patches.begin(), patches.end(), [](const Patch& patch) { return patch.weight == 0; }),
        patches.end());
    double weight = 0;
    for (const Patch& patch : patches)
        weight += patch.weight;
    if (weight == 0 || weight < kLeastFlattened * count)
        return;
    const double share = std::min(kLevelsPerShare * weight / count, kMostLevels);
    steps = stepsAmong(patches, share, line);
}

double ToneCurve::levelAmongSteps(double halvedValue) const
{
    const auto above = std::upper_bound(steps.begin(), steps.end(), halvedValue);
    const auto level = static_cast<double>(above - steps.begin());
    if (above == steps.begin() || above == steps.end())
        return level;
    return level - 0.5 + Span{above[-1], *above}.shareOf(halvedValue);
}

Mat ToneCurve::toDeep(const Mat& frame, const BufferPool& pool) const
{
    Mat deep = pool.take(frame.size(), CV_16UC(frame.channels()));
    forEachRow(frame, [&](int y, const Mat1d& row) {
        const auto write = [&](const auto& levelOf) {
            std::transform(row[0], row[0] + row.cols, deep.ptr<ushort>(y), [&](double value) {
                // NOLINTNEXTLINE(bugprone-incorrect-roundings): a level is never negative.
                return static_cast<int>(kDeepLevel * levelOf((std::isnan(value) ? 0 : value) / 2) + 0.5);
            });
        };
        if (steps.empty())
            write([span = line](double halvedValue) { return 255 * span.shareOf(halvedValue); });
        else
            write([&](double halvedValue) { return levelAmongSteps(halvedValue); });
    });
    return deep;
}

} // namespace cv::flowfields
