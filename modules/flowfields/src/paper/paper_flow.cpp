// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "paper_flow.hpp"

#include "filter/gaps.hpp"

namespace cv::flowfields {
namespace {

Matching evidentMatching(const FramePair& pair, const PaperOptions& options)
{
    Matching found = matchPair(describePair(pair, options), options);
    found.matches = evidentMatches(found.matches, pair, options);
    return found;
}

struct CoveringMatches
{
    Matches matches;
    /// The share of the cells that they cover, on the level on which they were found.
    double coverage;
};

/// Noise, blur and compression leave few matches. More survive in the halved frames, so those fill the gaps.
/// Where they are far denser, as when one frame alone is smeared, the few finer ones are mostly wrong and
/// give way.
CoveringMatches withCoarserOnesIfFew(const Matches& matches, const FramePair& pair,
                                     const PaperOptions& options, int halvingsLeft = 2)
{
    constexpr int kLeastSideToHalve = 64;
    constexpr double kDecisiveGain = 2;
    const int cellSize = options.sparsify.cellSize;
    const double coverage = coverageOf(matches, pair.size(), cellSize);
    if (coverage >= options.minCoverage || halvingsLeft == 0 ||
        std::min(pair.size().width, pair.size().height) < kLeastSideToHalve)
        return {matches, coverage};
    const FramePair half = pair.level(1);
    const CoveringMatches coarser =
        withCoarserOnesIfFew(evidentMatching(half, options).matches, half, options, halvingsLeft - 1);
    const Matches enlarged = coarser.matches.enlarged(1, pair.size());
    if (coarser.coverage > kDecisiveGain * coverage)
        return {enlarged, coarser.coverage};
    const Matches filled = withGapsFilled(matches, enlarged, pair.size(), 2 * cellSize);
    return {filled, coverageOf(filled, pair.size(), cellSize)};
}

} // namespace

PaperFlow flowByPaperStages(const FramePair& pair, const PaperOptions& options)
{
    Matching found = evidentMatching(pair, options);
    found.matches = withCoarserOnesIfFew(found.matches, pair, options).matches;
    return {found, flowFromMatches(pair, found.matches, options)};
}

FlowPlanes backwardFlowOf(const PaperFlow& forward, const FramePair& pair, const PaperOptions& options)
{
    return flowFromMatches(pair.reversed(), reversedMatches(forward.matching.matches, pair.size()), options);
}

} // namespace cv::flowfields
