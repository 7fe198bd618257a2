// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "alignment.hpp"

#include "../frame/resolution.hpp"
#include "aligned_frame.hpp"
#include "appearance.hpp"

#include <array>

namespace cv::flowfields {
namespace {

/// The rough flow is that of this level, or of a finer one where the frames would have a shorter side.
constexpr int kRoughLevel = 2, kLeastSide = 24;
/// Upright matching has failed if a smaller share of the cells is trusted.
constexpr double kLeastCoverage = 0.4;
/// The search copes with less distortion than this.
constexpr double kLeastDistortion = 0.15;
/// An aligned frame is kept if it gives this many times the matches.
constexpr double kLeastMatchGain = 1.1;

struct RoughFlow
{
    /// Of the trusted cells, in the pixels of the input.
    Matches matches;
    /// Their share of the cells.
    double coverage;
    /// How far the median of their slopes turns or zooms, in the unit of distortionOf.
    double distortion;
    bool isPanOverPlainSurface;
};

/// Whether much of the frame is plain, while the distinct matches lie all over it and nearly all move. A
/// pixel of the field's level is `factor` of the frames'.
bool showsPanOverPlainSurface(const CellPlanes& field, int factor)
{
    constexpr double kLeastPlain = 0.25, kMostStill = 0.02, kLeastSpread = 0.18;
    // These limit how much the cost rises one pixel from the match. That rise tells a plain surface better
    // than the cost does, which noise raises too.
    constexpr float kPlainRise = 30, kNoiseRise = 0.25f, kLeastRise = 100;
    std::vector<Point2f> moving;
    int plain = 0, still = 0;
    for (int y = 0; y < field.size().height; ++y)
        for (int x = 0; x < field.size().width; ++x)
        {
            const auto [lesserRise, greaterRise] =
                std::minmax(field.row(y, kRiseAlongX)[x], field.row(y, kRiseAlongY)[x]);
            plain += greaterRise < kPlainRise + kNoiseRise * field.row(y, kMatchCost)[x];
            if (lesserRise < std::max(field.row(y, kMatchCost)[x], kLeastRise))
                continue;
            if (norm(flowAt(field, {x, y})) * factor < 1)
                ++still;
            else
                moving.emplace_back(Point(x, y));
        }
    Scalar centre, spread;
    if (!moving.empty())
        meanStdDev(moving, centre, spread);
    return plain > kLeastPlain * field.size().area() &&
           still < kMostStill * static_cast<double>(moving.size()) &&
           spread[0] > kLeastSpread * field.size().width && spread[1] > kLeastSpread * field.size().height;
}

RoughFlow roughFlowOf(const WorkingPair& whole, int randomSeed, BufferPool& pool)
{
    const Size size = whole.frames.first.size();
    int level = kRoughLevel;
    while (level > 0 && std::min(size.width, size.height) >> level < kLeastSide)
        --level;
    const WorkingPair input = whole.shrunk(level);
    const CascadeOptions options{0, 2, 2};
    const auto pyramidOf = [&](const Mat& frame) {
        return buildPyramid(frame, options.pyramidLevels(), pool);
    };
    Cascade cascade(
        {pyramidOf(input.frames.first), pyramidOf(input.frames.second), input.hints, {}, input.unseen()},
        options, {FlowFields::REFINEMENT_COLOR_FAST, 0}, randomSeed, FitNetwork::builtIn(), pool);
    const bool isPanOverPlainSurface = showsPanOverPlainSurface(cascade.finestFields().forward, 1 << level);
    const auto [flow, ratings] = cascade.run();
    Matches trusted;
    std::array<std::vector<float>, 4> slopes;
    for (int y = 2; y + 2 < flow.size().height; y += 4)
        for (int x = 2; x + 2 < flow.size().width; x += 4)
        {
            const Point pixel(x, y);
            const Point2f own = flowAt(flow, pixel);
            if (ratings.row(y / 2, kChanceRight + 1)[x / 2] < 0.5f ||
                !staysInFrame(pixel, own, flow.size()) ||
                (!input.shown.empty() && !input.shown(targetPixel(pixel, own, flow.size()))))
                continue;
            trusted.add(pixel, Point2f(pixel) + own);
            for (int i = 0; i < 4; ++i)
            {
                const Point reach = i < 2 ? Point(2, 0) : Point(0, 2);
                slopes[i].push_back((flowAt(flow, pixel + reach) - flowAt(flow, pixel - reach))[i % 2] / 4);
            }
        }
    Vec4d median;
    for (int i = 0, middle = trusted.size() / 2; i < 4 && trusted.size() > 0; ++i)
    {
        std::nth_element(slopes[i].begin(), slopes[i].begin() + middle, slopes[i].end());
        median[i] = slopes[i][middle];
    }
    return {WorkingResolution(size, level).enlargeMatches(trusted), 16. * trusted.size() / flow.size().area(),
            norm(median) / std::sqrt(2.), isPanOverPlainSurface};
}

/// The input with its second frame turned and scaled back, if keypoints show that there is much to undo.
std::optional<Alignment> turnedBack(const WorkingPair& input)
{
    const FramePair& frames = input.frames;
    const std::optional<Matx33d> motion = motionOfKeypoints(frames);
    if (!motion || distortionOf(*motion, frames.first.size()) < kLeastDistortion)
        return {};
    const AlignedFrame aligned = warpByMotion(frames.second, *motion);
    // Where the warped frame shows nothing, it gets the first frame's pixels. Left blank, that area would
    // make the learned fit doubt all matches near it. The matches that end in it are not used.
    frames.first.copyTo(aligned.image, ~aligned.shown);
    MissingData missing{frames.missing.first, {}};
    if (missing.isAny())
        missing.second = warpByMotion(frames.missing.second, *motion).image > 127;
    return Alignment{{{frames.first, aligned.image, missing}, {}, input.edgeMap, aligned.shown}, motion};
}

} // namespace

Alignment alignedIfAsked(const WorkingPair& input, const Options& options, BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    Alignment alignment{input, {}};
    if (!options.alignFrames)
        return alignment;
    const Size size = input.frames.first.size();
    RoughFlow rough = roughFlowOf(input, options.schedule.randomSeed, pool);
    const bool mayBeTurned = input.hints.empty() &&
                             std::max(size.width, size.height) <= kLongestAlignedSide &&
                             (rough.coverage < kLeastCoverage || rough.distortion > kLeastDistortion);
    if (const std::optional<Alignment> turned = mayBeTurned ? turnedBack(input) : std::nullopt)
        if (RoughFlow upright = roughFlowOf(turned->input, options.schedule.randomSeed, pool);
            upright.coverage > kLeastMatchGain * rough.coverage)
        {
            alignment = *turned;
            rough = std::move(upright);
        }

    alignment.isPanOverPlainSurface = rough.isPanOverPlainSurface;
    alignment.input.frames = withEqualAppearance(alignment.input.frames, rough.matches);
    return alignment;
}

} // namespace cv::flowfields
