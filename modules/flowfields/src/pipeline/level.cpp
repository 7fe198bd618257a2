// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "level.hpp"

#include "../filter/gaps.hpp"
#include "../filter/known.hpp"
#include "../interpolate/rematch.hpp"
#include "resolution.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

/// The options of search number `pass`, from 0. All but the last only lead to a warp, for which every second
/// pixel is enough.
Options optionsOfPass(Options options, int pass)
{
    options.schedule.randomSeed ^= pass;
    if (pass < options.interpolation.rematchPasses)
        options.schedule.finestScale = std::max(options.schedule.finestScale, 1);
    return options;
}

/// Searches in the second frame as the estimate warps it. Of the pair's features it uses the first's.
Matching rematch(DescribedPair pair, Mat2f estimate, bool wasHinted, const Options& options)
{
    const FramePair frames{pair.first.bytes, pair.second.bytes};
    const WarpedFrame warped(frames.second, std::exchange(estimate, {}));
    // The caller's hints live on in the estimate, which is no motion in the warped frame. Otherwise the
    // estimate is no hint, since it would confirm its own mistakes.
    const Mat2f hints = wasHinted ? Mat2f(warped.image.size(), Vec2f()) : Mat2f();
    pair.schedule = scaleSchedule(warped.image.size(), options.schedule);
    const std::vector<int> scales = patchScalesOf(pair.schedule);
    pair.firstFeatures =
        pair.describer.describeForOneSearch(frames.first, scales, std::move(pair.firstFeatures));
    pair.secondFeatures = pair.describer.describeForOneSearch(warped.image, scales);
    Matching found =
        filterFields(searchPair(std::move(pair), options.consistency.checks, options, hints), options);
    found.field = warped.unwarp(found.field);
    found.matches = warped.unwarp(found.matches);
    if (!wasHinted)
        found.matches = judgedMatches(found.matches, frames, options);
    return found;
}

/// Each search gives the warp for the next. Its matches are then dropped: kept beside the new ones, they make
/// blurred frames worse. An estimate takes the place of the first search.
Matching matchRepeatedly(DescribedPair pair, const Mat2f& hints, Mat2f estimate, const Options& options)
{
    const int passes = options.interpolation.rematchPasses;
    if (passes == 0)
        return matchPair(std::move(pair), options, hints);
    DescribedPair kept = pair;
    kept.secondFeatures = {};
    const auto interpolated = [&](const Matching& found) {
        return interpolateMatches(kept.first, kept.second, found.matches, options.interpolation);
    };
    if (estimate.empty())
        estimate = interpolated(matchPair(std::move(pair), options, hints));
    for (int pass = 1; pass < passes; ++pass)
        estimate = interpolated(rematch(kept, estimate, !hints.empty(), optionsOfPass(options, pass)));
    return rematch(std::move(kept), std::move(estimate), !hints.empty(), optionsOfPass(options, passes));
}

/// The frames with no descriptors yet.
DescribedPair inLab(const FramePair& frames, const Options& options)
{
    const FrameDescriber describer(options.features, frames.first, frames.second);
    const FrameFeatures first = describer.describe(frames.first, {}),
                        second = describer.describe(frames.second, {});
    return {describer, {}, {frames.first, first.lab}, {frames.second, second.lab}, first, second};
}

/// Noise, blur and compression leave few matches, and spare more of those of the halved frames.
Matches withCoarserOnesIfFew(const Matches& matches, const LevelInput& input, const Options& options)
{
    const Size size = input.frames.first.size();
    const int cellSize = options.sparsify.cellSize;
    if (coverageOf(matches, size, cellSize) >= options.minCoverage)
        return matches;
    FeatureCache unused;
    const LevelInput halves = input.shrunk(1);
    const Matches coarser = betweenKnownPixels(
        matchPair(describePair(halves.frames, options, unused), options, halves.hints).matches,
        halves.frames.missing);
    return withGapsFilled(matches, WorkingResolution(size, 1).enlargeMatches(coarser), size, 2 * cellSize);
}

Matches endingWhereShown(const Matches& matches, const Mat1b& shown)
{
    Matches kept;
    for (int i = 0; i < matches.size(); ++i)
        if (shown(targetPixel({}, matches.to[i], shown.size())))
            kept.add(matches.from[i], matches.to[i]);
    return kept;
}

/// The field with NaN where it failed the consistency check.
Field consistentPart(const Matching& matching)
{
    Field part{matching.field.frameSize,
               matching.field.step,
               Mat2f(matching.consistent.size(), Vec2f::all(NAN)),
               {}};
    matching.field.flow.copyTo(part.flow, matching.consistent);
    return part;
}

} // namespace

LevelInput LevelInput::shrunk(int levels) const
{
    const WorkingResolution resolution(frames.first.size(), levels);
    const auto shrinkMask = [&](const Mat1b& mask) {
        return mask.empty() ? Mat() : resolution.shrinkImage(mask) > 127;
    };
    return {{resolution.shrinkImage(frames.first),
             resolution.shrinkImage(frames.second),
             {shrinkMask(frames.missing.first), shrinkMask(frames.missing.second)}},
            resolution.shrinkFlow(hints),
            resolution.shrinkImage(edgeMap),
            shrinkMask(shown)};
}

LevelFlow flowOfLevel(const LevelInput& input, const Options& options, FeatureCache& cache, Mat2f estimate)
{
    Options own = options;
    own.interpolation.edgeMap = input.edgeMap;
    const bool hasWarp = !estimate.empty() && own.interpolation.rematchPasses > 0;
    DescribedPair pair =
        hasWarp ? inLab(input.frames, own) : describePair(input.frames, optionsOfPass(own, 0), cache);
    LevelFlow level{pair.first, pair.second, {}, {}};
    level.first.missing = input.frames.missing.first;
    level.second.missing = input.frames.missing.second;
    level.matching = matchRepeatedly(std::move(pair), input.hints, std::move(estimate), own);
    level.matching.matches =
        withCoarserOnesIfFew(betweenKnownPixels(level.matching.matches, input.frames.missing), input, own);
    if (!input.shown.empty())
        level.matching.matches = endingWhereShown(level.matching.matches, input.shown);
    level.flow = flowFromMatches(level.first, level.second, level.matching.matches, own,
                                 consistentPart(level.matching));
    return level;
}

Options optionsOfLevel(Options options, int level)
{
    // It may hold a cost map of the frames' size.
    if (level > 0)
        options.interpolation.interpolator.reset();
    return options;
}

LevelFlow coarseFlow(const LevelInput& input, int level, const Options& options)
{
    FeatureCache unused;
    return flowOfLevel(input.shrunk(level), optionsOfLevel(options, level), unused);
}

LevelFlow reversedLevel(const LevelFlow& forward, const Options& options)
{
    Options own = options;
    own.interpolation.edgeMap = Mat1f();
    const Matches matches = reversedMatches(forward.matching.matches, forward.flow.size());
    return {forward.second,
            forward.first,
            {{}, {}, matches},
            flowFromMatches(forward.second, forward.first, matches, own)};
}

} // namespace cv::flowfields
