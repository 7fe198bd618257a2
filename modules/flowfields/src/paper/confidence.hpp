// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/flow_planes.hpp"
#include "../frame/frame_pair.hpp"

namespace cv::flowfields {

/// The probability that each pixel is visible and within 3 px. It is calibrated from the product of how many
/// of the field's surviving samples nearby agree with the flow, of how well the colours at both ends agree,
/// of how smooth the flow is, and of whether the pixel is visible in the second frame.
Mat1f flowConfidence(const FramePair& pair, const FlowPlanes& flow, const Field& field, const Mat1b& valid);

} // namespace cv::flowfields
