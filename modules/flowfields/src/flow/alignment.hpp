// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The cascade's coarse levels show whether the frames must be made more alike before they are matched.
#pragma once

#include "../learned/cascade.hpp"

#include <optional>

namespace cv::flowfields {

/// The alignment reads the flow of this level, unless the cascade starts below it or the frames are tiny.
constexpr int kAlignmentLevel = 2;

struct Alignment
{
    FramePair pair;
    /// Takes the pixels of the pair's second frame to the real one's, if it was rotated or zoomed.
    std::optional<Matx33d> motion = {};
    /// One that has run its coarse levels on this very pair, if there is one.
    std::optional<Cascade> cascade = {};
};

/// Removes a sensor's patterns. Undoes bands of light, a rotation or a zoom if more is matched without them.
/// Then makes the frames' exposure and sharpness alike.
Alignment alignFrames(const FramePair& given, const CascadeOptions& options);

} // namespace cv::flowfields
