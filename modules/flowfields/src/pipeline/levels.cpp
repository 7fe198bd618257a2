// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "levels.hpp"

#include "../judge/candidates.hpp"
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

} // namespace cv::flowfields
