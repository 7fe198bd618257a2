// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// One unit of CIELab in fixed point.
constexpr int kLabUnit = 128;
/// Added to all three channels, so that they lie in [1, 32767].
constexpr int kLabOffset = 128 * kLabUnit;

/// Converts an 8-bit grey or BGR frame (sRGB, D65) to fixed-point CIELab.
/// cv::cvtColor has no 16-bit Lab, spends a quarter of a second on tables in its first call, and gives grey
/// pixels a slight colour that the census transform would take for texture.
Mat3w toLab(const Mat& frame);

} // namespace cv::flowfields
