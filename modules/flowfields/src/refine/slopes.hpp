// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/flow_planes.hpp"

namespace cv::flowfields {

constexpr int kSlopeBlock = 8;

/// The change of the flow per pixel, (du/dx, dv/dx, du/dy, dv/dy), for blocks of kSlopeBlock pixels. It shows
/// the slant of large surfaces, and not the steps between them.
Mat4f flowSlopes(const FlowPlanes& flow);

} // namespace cv::flowfields
