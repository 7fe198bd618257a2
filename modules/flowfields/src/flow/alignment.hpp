// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A quick flow on a coarse level shows whether the frames must be made more alike before they are matched.
#pragma once

#include "options.hpp"
#include "working_pair.hpp"

#include <optional>

namespace cv::flowfields {

struct Alignment
{
    WorkingPair input;
    /// Takes the pixels of the input's second frame to the real one's, if it was turned or zoomed.
    std::optional<Matx33d> motion;
    /// Whether much of the input is plain, and all else moves. The plain part is then unlikely to stand
    /// still.
    bool isPanOverPlainSurface = false;
};

/// With `alignFrames`, undoes a turn or a zoom if upright matching fails and more is matched without it. Then
/// makes the frames' exposure and sharpness alike.
Alignment alignedIfAsked(const WorkingPair& input, const Options& options, BufferPool& pool);

} // namespace cv::flowfields
