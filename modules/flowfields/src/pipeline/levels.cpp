// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "levels.hpp"

#include "../align/global_motion.hpp"
#include "resolution.hpp"

namespace cv::flowfields {

LevelFlows flowsOfLevels(const Alignment& alignment, const Options& options, FeatureCache& cache)
{
    const LevelInput& input = alignment.input;
    const Size size = input.frames.first.size();
    LevelFlows levels(options.useLevels ? usableLevel(size, kLevels - 1) + 1 : 1);
    for (int level = 1; level < static_cast<int>(levels.size()); ++level)
        levels[level] = alignment.coarse && level == alignment.coarseLevel
                            ? *alignment.coarse
                            : coarseFlow(input, level, options);
    // Level 1 is as good a warp as a first search on every second pixel. The other levels search on their
    // own, so that they do not all share one mistake.
    levels[0] =
        flowOfLevel(input, options, cache,
                    levels.size() > 1 ? WorkingResolution(size, 1).enlargeFlow(levels[1].flow) : Mat2f());
    return levels;
}

Candidates candidatesOf(const LevelFlows& levels, const Options& options)
{
    const LevelFlow& finest = levels[0];
    const Size size = finest.flow.size();
    Candidates candidates{finest.first.lab, finest.second.lab, {}, {}};
    for (int i = 0; i < kLevels; ++i)
    {
        const int level = std::min(i, static_cast<int>(levels.size()) - 1);
        const WorkingResolution resolution(size, level);
        candidates.flows[i] = resolution.enlargeFlow(levels[level].flow);
        candidates.matches[i] = resolution.enlargeMatches(levels[level].matching.matches);
    }
    candidates.flows[kFluidFlow] = options.refinement.iterations > 0
                                       ? refinedAsFluid(finest.first.lab, finest.second.lab, finest.flow)
                                       : finest.flow;
    // The finest level's matches are the first to fail.
    const Matches& sturdy =
        candidates.matches[candidates.matches[1].size() >= 2 * candidates.matches[2].size() ? 1 : 2];
    candidates.flows[kDominantFlow] = flowOfMotion(dominantMotion(sturdy, size, 1.5), size);
    return candidates;
}

} // namespace cv::flowfields
