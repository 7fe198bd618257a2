// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "alignment.hpp"

#include "aligned_frame.hpp"
#include "appearance.hpp"
#include "sensor_patterns.hpp"

#include <array>

namespace cv::flowfields {
namespace {

/// A level with a shorter side than this says too little.
constexpr int kLeastSide = 24;
/// Upright matching has failed if a smaller share of the cells is trusted.
constexpr double kLeastCoverage = 0.4;
/// The search copes with less distortion than this.
constexpr double kLeastDistortion = 0.15;
/// Where the flow itself shows this much, the coarse levels may cope, but the fine ones do not.
constexpr double kSureDistortion = 0.3;
/// A changed pair is kept if it gives this many times the matches.
constexpr double kLeastMatchGain = 1.1;

struct RoughFlow
{
    /// Of the trusted cells, in the pixels of the pair.
    Matches matches;
    /// Their share of the cells.
    double coverage;
    /// How far the median of their slopes rotates or zooms, in the unit of distortionOf.
    double distortion;
};

/// Starts the alignment's cascade, and reads its coarse levels.
RoughFlow roughFlowOf(Alignment& alignment, const CascadeOptions& options)
{
    const Size size = alignment.pair.size();
    int level = std::min(kAlignmentLevel, options.coarserLevels);
    while (level > 0 && std::min(size.width, size.height) >> level < kLeastSide)
        --level;
    Cascade& cascade = alignment.cascade.emplace(alignment.pair, options);
    const auto& [flow, ratings] = cascade.runTo(level);
    const Mat1b& unseen = cascade.pairAt(level).second.missing();
    Matches trusted;
    std::array<std::vector<float>, 4> slopes;
    for (int y = 2; y + 2 < flow.size().height; y += 4)
        for (int x = 2; x + 2 < flow.size().width; x += 4)
        {
            const Point pixel(x, y);
            const Point2f own = flowAt(flow, pixel);
            if (ratings.row(y / 2, kProbabilityRight + 1)[x / 2] < 0.5f ||
                !staysInFrame(pixel, own, flow.size()) ||
                (!unseen.empty() && unseen(targetPixel(pixel, own, flow.size()))))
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
    return {trusted.enlarged(level, size), 16. * trusted.size() / flow.size().area(),
            norm(median) / std::sqrt(2.)};
}

/// The pair with its second frame rotated and scaled back, if keypoints show that there is much to undo.
std::optional<Alignment> rotatedBack(const FramePair& pair)
{
    const std::optional<Matx33d> motion = motionOfKeypoints(pair);
    if (!motion || distortionOf(*motion, pair.size()) < kLeastDistortion)
        return {};
    Alignment rotated{pair, motion};
    rotated.pair.second = alignedSecondFrame(pair, *motion);
    return rotated;
}

} // namespace

Alignment alignFrames(const FramePair& given, const CascadeOptions& options)
{
    CV_INSTRUMENT_REGION();
    const FramePair pair = withoutFixedPatterns(given);
    Alignment alignment{pair};
    RoughFlow rough = roughFlowOf(alignment, options);
    const auto takeIfBetter = [&](Alignment other, double leastGain) {
        if (RoughFlow found = roughFlowOf(other, options); found.coverage > leastGain * rough.coverage)
        {
            alignment = std::move(other);
            rough = std::move(found);
        }
    };
    if (const std::optional<FramePair> level =
            rough.coverage * kLeastMatchGain < 1 ? withoutBands(pair) : std::nullopt)
        takeIfBetter({*level}, kLeastMatchGain);
    const bool mayBeRotated = pair.hints.empty() &&
                              std::max(pair.size().width, pair.size().height) <= kLongestAlignedSide &&
                              (rough.coverage < kLeastCoverage || rough.distortion > kLeastDistortion);
    if (std::optional<Alignment> rotated = mayBeRotated ? rotatedBack(alignment.pair) : std::nullopt)
        takeIfBetter(std::move(*rotated),
                     rough.distortion > kSureDistortion ? 1 / kLeastMatchGain : kLeastMatchGain);
    if (equaliseAppearance(rough.matches, alignment.pair))
        alignment.cascade.reset();

    return alignment;
}

} // namespace cv::flowfields
