// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "level.hpp"

#include "../filter/gaps.hpp"
#include "../filter/known.hpp"
#include "repeated_search.hpp"
#include "resolution.hpp"

namespace cv::flowfields {
namespace {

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

} // namespace

LevelFlow flowOfLevel(const LevelInput& input, const Options& options, FeatureCache& cache)
{
    Options own = options;
    own.interpolation.edgeMap = input.edgeMap;
    LevelFlow level = matchLevel(input, own, cache);
    level.matching.matches =
        withCoarserOnesIfFew(betweenKnownPixels(level.matching.matches, input.frames.missing), input, own);
    if (!input.shown.empty())
        level.matching.matches = endingWhereShown(level.matching.matches, input.shown);
    level.flow = flowFromMatches(level.first, level.second, level.matching.matches, own);
    return level;
}

Mat2f backwardFlowOf(const LevelFlow& forward, Options options)
{
    options.interpolation.edgeMap = Mat1f();
    return flowFromMatches(forward.second, forward.first,
                           reversedMatches(forward.matching.matches, forward.flow.size()), options);
}

} // namespace cv::flowfields
