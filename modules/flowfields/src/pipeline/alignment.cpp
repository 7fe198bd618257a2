// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "alignment.hpp"

#include "../align/aligned_frame.hpp"
#include "../align/appearance.hpp"
#include "../filter/gaps.hpp"
#include "resolution.hpp"

namespace cv::flowfields {
namespace {

constexpr int kCoarseLevel = 2;
/// Upright matching has failed if fewer of the cells give a match.
constexpr double kLeastCoverage = 0.5;
/// The second search copes with less distortion than this.
constexpr double kLeastDistortion = 0.15;
/// An aligned frame is kept if it gives this many times the matches.
constexpr double kLeastMatchGain = 1.1;

bool mayBeTurned(const LevelFlow& coarse, const Options& options)
{
    const Matches& matches = coarse.matching.matches;
    const Size size = coarse.flow.size();
    return coverageOf(matches, size, options.sparsify.cellSize) < kLeastCoverage ||
           distortionOf(dominantMotion(matches, size, 2), size) > kLeastDistortion;
}

void tryToTurnBack(Alignment& alignment, const Options& options)
{
    const FramePair frames = alignment.input.frames;
    const std::optional<Matx33d> motion = motionOfKeypoints(frames);
    if (!motion || distortionOf(*motion, frames.first.size()) < kLeastDistortion)
        return;
    const AlignedFrame aligned = alignFrame(frames.second, *motion);
    MissingData missing{frames.missing.first, {}};
    if (missing.isAny())
        missing.second = alignFrame(frames.missing.second, *motion).image > 127;
    const LevelInput input{
        {frames.first, aligned.image, missing}, {}, alignment.input.edgeMap, aligned.shown};
    const LevelFlow coarse = coarseFlow(input, alignment.coarseLevel, options);
    if (coarse.matching.matches.size() > kLeastMatchGain * alignment.coarse->matching.matches.size())
        alignment = {input, motion, coarse, alignment.coarseLevel};
}

} // namespace

Alignment alignFrames(const LevelInput& input, const Options& options)
{
    const Size size = input.frames.first.size();
    const int level = usableLevel(size, kCoarseLevel);
    Alignment alignment{input, {}, coarseFlow(input, level, options), level};
    if (input.hints.empty() && std::max(size.width, size.height) <= kLongestAlignedSide &&
        mayBeTurned(*alignment.coarse, options))
        tryToTurnBack(alignment, options);

    FramePair& frames = alignment.input.frames;
    const FramePair equal = withEqualAppearance(
        frames, WorkingResolution(size, level).enlargeMatches(alignment.coarse->matching.matches));
    if (equal.first.data != frames.first.data || equal.second.data != frames.second.data)
        alignment.coarse.reset();
    frames.first = equal.first;
    frames.second = equal.second;
    return alignment;
}

int usableLevel(Size frameSize, int wanted)
{
    constexpr int kLeastSide = 24;
    while (wanted > 0 && std::min(frameSize.width, frameSize.height) >> wanted < kLeastSide)
        --wanted;
    return wanted;
}

} // namespace cv::flowfields
