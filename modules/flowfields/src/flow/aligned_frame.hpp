// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Descriptors are upright and of one size. So the second frame is turned and scaled back by a global motion,
// the flow to that picture is found, and the motion is added to it.
#pragma once

#include "global_motion.hpp"

namespace cv::flowfields {

struct AlignedFrame
{
    Mat image;
    /// 255 where the image shows the second frame, and 0 where it only continues its border.
    Mat1b shown;
};

/// cv::warpPerspective takes no larger frames.
constexpr int kLongestAlignedSide = SHRT_MAX - 1;

AlignedFrame warpByMotion(const Mat& second, const Matx33d& motion);

/// From a flow to the aligned frame, the flow to the second frame.
Mat2f forwardThrough(const Matx33d& motion, const Mat2f& flow);

/// From a flow that starts in the aligned frame, the flow that starts in the second frame.
Mat2f backwardThrough(const Matx33d& motion, const Mat2f& backward);

} // namespace cv::flowfields
