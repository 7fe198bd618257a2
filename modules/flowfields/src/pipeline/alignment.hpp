// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A quick flow on a coarse level shows whether the frames must be made more alike before they are matched.
#pragma once

#include "level.hpp"

#include <optional>

namespace cv::flowfields {

struct Alignment
{
    LevelInput input;
    /// Takes the pixels of the input's second frame to the real one's, if it was turned or zoomed.
    std::optional<Matx33d> motion;
    /// The flow on level `coarseLevel`, if it still holds for the input.
    std::optional<LevelFlow> coarse;
    int coarseLevel = 0;
};

/// Undoes a turn or a zoom, if upright matching fails and more matches are found without it. Then makes the
/// frames' exposure and sharpness alike.
Alignment alignFrames(const LevelInput& input, const Options& options);

/// The nearest level up to `wanted` on which frames of this size are still large enough to match.
int usableLevel(Size frameSize, int wanted);

} // namespace cv::flowfields
