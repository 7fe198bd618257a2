// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-result directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "paper_flow.hpp"

#include "../frame/resolution.hpp"
#include "filter/gaps.hpp"
#include "filter/known.hpp"
#include "repeated_search.hpp"

namespace cv::flowfields {
namespace {

/// Noise, blur and compression leave few matches. More survive in the halved frames, so those fill the gaps.
Matches withCoarserOnesIfFew(const Matches& matches, const WorkingPair& input, const Options& options)
{
    const Size size = input.frames.first.size();
    const int cellSize = options.sparsify.cellSize;
    if (coverageOf(matches, size, cellSize) >= options.minCoverage)
        return matches;
    FeatureCache unused;
    const WorkingPair halves = input.shrunk(1);
    const Matches coarser = betweenKnownPixels(
        matchPair(describePair(halves.frames, options, unused), options, halves.hints).matches,
        halves.frames.missing);
    return withGapsFilled(matches, WorkingResolution(size, 1).enlargeMatches(coarser), size, 2 * cellSize);
}

Matches endingWhereShown(const Matches& matches, const Mat1b& shown)
{
    return matches.filtered([&](int i) { return shown(targetPixel({}, matches.to[i], shown.size())) != 0; });
}

} // namespace

PaperFlow flowByPaperStages(const WorkingPair& input, const Options& options, FeatureCache& cache)
{
    Options own = options;
    own.interpolation.edgeMap = input.edgeMap;
    PaperFlow result = searchRepeatedly(input, own, cache);
    result.matching.matches =
        withCoarserOnesIfFew(betweenKnownPixels(result.matching.matches, input.frames.missing), input, own);
    if (!input.shown.empty())
        result.matching.matches = endingWhereShown(result.matching.matches, input.shown);
    result.flow = flowFromMatches(result.first, result.second, result.matching.matches, own);
    return result;
}

Mat2f backwardFlowOf(const PaperFlow& forward, Options options)
{
    options.interpolation.edgeMap = Mat1f();
    return flowFromMatches(forward.second, forward.first,
                           reversedMatches(forward.matching.matches, forward.flow.size()), options);
}

} // namespace cv::flowfields
