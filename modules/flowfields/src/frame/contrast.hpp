// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "frame_pair.hpp"

namespace cv::flowfields {

/// Spreads the values of dark or hazy frames over most of the 8 bits, by one linear mapping for both. The
/// descriptors, the edges and the refinement all take small differences for noise, and would find nothing
/// else there. Other frames are returned as they are.
FramePair withFullContrast(FramePair pair);

} // namespace cv::flowfields
