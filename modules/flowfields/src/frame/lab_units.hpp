// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

namespace cv::flowfields {

/// One level of an 8-bit frame, in a frame of 16 bits.
constexpr int kDeepLevel = 256;
/// One unit of CIELab in fixed point.
constexpr int kLabUnit = 128;
/// Added to all three channels, so that they lie in [1, 32767].
constexpr int kLabOffset = 128 * kLabUnit;

} // namespace cv::flowfields
