// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Patterns that a sensor or a lamp lays over the image. They do not move with the scene, so a search at
// full size would follow them.
#pragma once

#include "../frame/frame_pair.hpp"

#include <optional>

namespace cv::flowfields {

/// Removes what alternates from pixel to pixel, as a raw mosaic and offset or interlaced lines do, and the
/// offsets of single columns or rows. A pair without either is returned as it is.
FramePair withoutFixedPatterns(FramePair pair);

/// The pair with all rows equally bright, if their brightness differs between the frames in waves, as under a
/// flickering lamp with a rolling shutter. Stripes in the scene that move look the same, so the caller must
/// check that the result matches better.
std::optional<FramePair> withoutBands(const FramePair& pair);

} // namespace cv::flowfields
