// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "paper_flow.hpp"

#include "filter/gaps.hpp"
#include "interpolate/rematch.hpp"

namespace cv::flowfields {
namespace {

/// The options of search number `pass`, from 0. All but the last only lead to a warp, for which every second
/// pixel is enough.
PaperOptions optionsOfPass(PaperOptions options, int pass)
{
    options.schedule.randomSeed ^= pass;
    if (pass < options.interpolation.rematchPasses)
        options.schedule.finestScale = std::max(options.schedule.finestScale, 1);
    return options;
}

Matching firstMatching(const FramePair& pair, const PaperOptions& options)
{
    Matching found = matchPair(describePair(pair, options), options);
    found.matches = evidentMatches(found.matches, pair, options);
    return found;
}

/// Searches in the second frame as the last matches warp it. Those are then dropped: kept beside the new
/// ones, they make blurred frames worse.
Matching rematch(const FramePair& pair, const Matches& last, const PaperOptions& options)
{
    const WarpedFrame warped(pair.second.pixels(), interpolateMatches(pair, last, options.interpolation));
    // The caller's hints live on in the estimate, which is no motion in the warped frame. Otherwise the
    // estimate is no hint, since it would confirm its own mistakes.
    FramePair warpedPair = pair;
    warpedPair.second = {warped.image, {}, pair.pool()};
    warpedPair.hints = pair.hints.empty() ? Mat2f() : Mat2f(pair.size(), Vec2f());
    const Matching found = matchPair(describePair(warpedPair, options), options);
    return {warped.unwarp(found.field), found.valid,
            evidentMatches(warped.unwarp(found.matches), pair, options)};
}

/// Noise, blur and compression leave few matches. More survive in the halved frames, so those fill the gaps.
Matches withCoarserOnesIfFew(const Matches& matches, const FramePair& pair, const PaperOptions& options)
{
    const int cellSize = options.sparsify.cellSize;
    if (coverageOf(matches, pair.size(), cellSize) >= options.minCoverage)
        return matches;
    const Matches coarser = firstMatching(pair.level(1), options).matches;
    return withGapsFilled(matches, coarser.enlarged(1, pair.size()), pair.size(), 2 * cellSize);
}

} // namespace

PaperFlow flowByPaperStages(const FramePair& pair, const PaperOptions& options)
{
    const int passes = options.interpolation.rematchPasses;
    FramePair searched = pair;
    searched.keepsFirst = pair.keepsFirst || passes > 0;
    Matching found = firstMatching(searched, optionsOfPass(options, 0));
    for (int pass = 1; pass <= passes; ++pass)
        found = rematch(pass < passes ? searched : pair, found.matches, optionsOfPass(options, pass));
    found.matches = withCoarserOnesIfFew(found.matches, pair, options);
    return {found, flowFromMatches(pair, found.matches, options)};
}

FlowPlanes backwardFlowOf(const PaperFlow& forward, const FramePair& pair, const PaperOptions& options)
{
    return flowFromMatches(pair.reversed(), reversedMatches(forward.matching.matches, pair.size()), options);
}

} // namespace cv::flowfields
