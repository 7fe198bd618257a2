// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/flow_planes.hpp"
#include "../frame/lab_image.hpp"

namespace cv::flowfields {

/// The distance in Lab between each pixel's colour and that at its target.
Mat1f colourErrors(const LabImage& first, const LabImage& second, const FlowPlanes& flow);

/// 255 where a pixel is seen in the second frame. It is not if it leaves the frame, or if a pixel of another
/// surface lands on the same target with a lower colour error.
Mat1b visiblePixels(const FlowPlanes& flow, const Mat1f& errors);

} // namespace cv::flowfields
