// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Descriptors are upright and of one size. So the second frame is rotated and scaled back by a global motion,
// the flow to that image is found, and the motion is added to it.
#pragma once

#include "../common/flow_planes.hpp"
#include "global_motion.hpp"

namespace cv::flowfields {

/// cv::warpPerspective takes no larger frames.
constexpr int kLongestAlignedSide = SHRT_MAX - 1;

/// What the second frame does not show of it counts as missing.
Frame alignedSecondFrame(const FramePair& pair, const Matx33d& motion);

/// Turns a flow to the aligned frame into the flow to the second frame.
void addMotionForwards(const Matx33d& motion, FlowPlanes& flow);

/// Turns a flow that starts in the aligned frame into the flow that starts in the second frame.
void addMotionBackwards(const Matx33d& motion, FlowPlanes& flow);

} // namespace cv::flowfields
