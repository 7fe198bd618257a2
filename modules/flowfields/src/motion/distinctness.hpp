// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A clear sky or a black bar may fill most of a frame, and says nothing of its motion.
#pragma once

#include "../frame/frame.hpp"

namespace cv::flowfields {

/// From 0 to 1: how well the frame's detail around each pixel fixes a shift in both directions. It follows
/// the smaller eigenvalue of the structure tensor (Shi and Tomasi, 1994), and is near 1 for all that lies
/// well above the noise.
Mat1f distinctnessOf(const Frame& frame);

} // namespace cv::flowfields
