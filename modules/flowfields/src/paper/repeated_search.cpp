// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-result directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "repeated_search.hpp"

#include "interpolate/rematch.hpp"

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
    pair.schedule = scheduleOf(warped.image.size(), options);
    const std::vector<int> scales = patchScalesOf(pair.schedule);
    pair.firstFeatures =
        pair.describer.describeForOneSearch(frames.first, scales, std::move(pair.firstFeatures));
    pair.secondFeatures = pair.describer.describeForOneSearch(warped.image, scales);
    Matching found =
        filterFields(searchPair(std::move(pair), options.consistency.checks, options, hints), options);
    found.field = warped.unwarp(found.field);
    found.matches = warped.unwarp(found.matches);
    if (!wasHinted)
        found.matches = evidentMatches(found.matches, frames, options);
    return found;
}

/// Each search gives the warp for the next. Its matches are then dropped: kept beside the new ones, they make
/// blurred frames worse.
Matching matchRepeatedly(DescribedPair pair, const Mat2f& hints, const Options& options)
{
    const int passes = options.interpolation.rematchPasses;
    if (passes == 0)
        return matchPair(std::move(pair), options, hints);
    DescribedPair kept = pair;
    kept.secondFeatures = {};
    const auto interpolated = [&](const Matching& found) {
        return interpolateMatches(kept.first, kept.second, found.matches, options.interpolation);
    };
    Mat2f estimate = interpolated(matchPair(std::move(pair), options, hints));
    for (int pass = 1; pass < passes; ++pass)
        estimate = interpolated(rematch(kept, estimate, !hints.empty(), optionsOfPass(options, pass)));
    return rematch(std::move(kept), std::move(estimate), !hints.empty(), optionsOfPass(options, passes));
}

} // namespace

PaperFlow searchRepeatedly(const WorkingPair& input, const Options& options, FeatureCache& cache)
{
    DescribedPair pair = describePair(input.frames, optionsOfPass(options, 0), cache);
    PaperFlow result{pair.first, pair.second, {}, {}};
    result.first.missing = input.frames.missing.first;
    result.second.missing = input.frames.missing.second;
    result.first.deep = input.frames.deep.first;
    result.second.deep = input.frames.deep.second;
    result.matching = matchRepeatedly(std::move(pair), input.hints, options);
    return result;
}

} // namespace cv::flowfields
