// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "pipeline.hpp"

#include "../interpolate/rematch.hpp"
#include "../judge/confidence.hpp"
#include "resolution.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

FramePair shrunk(const FramePair& frames, const WorkingResolution& resolution)
{
    return {resolution.shrinkImage(frames.first), resolution.shrinkImage(frames.second)};
}

Matching matchPair(DescribedPair pair, const Options& options, const Mat2f& hints)
{
    return filterFields(searchPair(std::move(pair), options.consistency.checks, options, hints), options);
}

/// The options of search number `pass`, from 0. All but the last only lead to a warp, for which every second
/// pixel is enough.
Options optionsOfPass(Options options, int pass)
{
    options.schedule.randomSeed ^= pass;
    if (pass < options.interpolation.rematchPasses)
        options.schedule.finestScale = std::max(options.schedule.finestScale, 1);
    return options;
}

/// Searches again, in the second frame as the matches warp it. Of the pair's features it needs the first's.
Matches rematch(DescribedPair pair, const Matches& matches, bool wasHinted, const Options& options)
{
    const WarpedFrame warped(pair.second.bytes,
                             interpolateMatches(pair.first, pair.second, matches, options.interpolation));
    // The caller's hints live on in the estimate, which is no motion in the warped frame. Otherwise the
    // estimate is no hint, since it would confirm its own mistakes.
    const Mat2f hints = wasHinted ? Mat2f(warped.image.size(), Vec2f()) : Mat2f();
    pair.schedule = scaleSchedule(warped.image.size(), options.schedule);
    const std::vector<int> scales = patchScalesOf(pair.schedule);
    pair.firstFeatures = pair.describer.describe(pair.first.bytes, scales, std::move(pair.firstFeatures));
    pair.secondFeatures = pair.describer.describe(warped.image, scales);
    // The earlier matches are dropped: kept beside the new ones, they make blurred frames worse.
    return warped.unwarp(matchPair(std::move(pair), options, hints).matches);
}

/// The first search's field, with the last search's matches.
Matching matchRepeatedly(DescribedPair pair, const Mat2f& hints, const Options& options)
{
    const int passes = options.interpolation.rematchPasses;
    if (passes == 0)
        return matchPair(std::move(pair), options, hints);
    DescribedPair kept = pair;
    kept.secondFeatures = {};
    Matching found = matchPair(std::move(pair), options, hints);
    for (int pass = 1; pass < passes; ++pass)
        found.matches = rematch(kept, found.matches, !hints.empty(), optionsOfPass(options, pass));
    found.matches = rematch(std::move(kept), found.matches, !hints.empty(), optionsOfPass(options, passes));
    return found;
}

} // namespace

Field computeField(const FramePair& frames, const Mat2f& hints, const Options& options, FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    return resolution.enlargeField(searchPair(describePair(shrunk(frames, resolution), options, cache), 0,
                                              options, resolution.shrinkFlow(hints))[0]);
}

Matching computeMatching(const FramePair& frames, const Mat2f& hints, const Options& options,
                         FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    const Matching result = matchPair(describePair(shrunk(frames, resolution), options, cache), options,
                                      resolution.shrinkFlow(hints));
    return {resolution.enlargeField(result.field), result.valid, resolution.enlargeMatches(result.matches)};
}

DenseFlow computeFlow(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                      FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    Options working = options;
    working.interpolation.edgeMap = resolution.shrinkImage(options.interpolation.edgeMap);
    DescribedPair pair = describePair(shrunk(frames, resolution), optionsOfPass(options, 0), cache);
    const FrameView first = pair.first, second = pair.second;
    const Matching found = matchRepeatedly(std::move(pair), resolution.shrinkFlow(hints), working);
    const Mat2f flow = flowFromMatches(first, second, found.matches, working);

    DenseFlow result{resolution.enlargeFlow(flow), {}, {}};
    if (extras.confidence)
        result.confidence =
            resolution.enlargeImage(flowConfidence(first.lab, second.lab, flow, found.field, found.valid));
    if (extras.backward)
    {
        working.interpolation.edgeMap = Mat1f();
        result.backward = resolution.enlargeFlow(
            flowFromMatches(second, first, reversedMatches(found.matches, flow.size()), working));
    }
    return result;
}

} // namespace cv::flowfields
