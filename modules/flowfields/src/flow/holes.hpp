// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../frame/frame_pair.hpp"

namespace cv::flowfields {

/// Interpolates anew, from the rest of the flow, where a pixel or its target lies in or near a wide hole.
/// The flow was found on frames shrunk by `scale`.
void bridgeHoles(const Frame& first, const MissingData& missing, int scale, Mat2f& flow);

} // namespace cv::flowfields
