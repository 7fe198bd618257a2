// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "lab_units.hpp"

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Converts an 8-bit grey or BGR frame (sRGB, D65) to fixed-point CIELab.
/// cv::cvtColor has no 16-bit Lab, spends a quarter of a second on tables in its first call, and gives grey
/// pixels a slight colour that the census transform would take for texture.
Mat3w toLab(const Mat& frame);

/// The same for one row, with a fourth value of 0 in each pixel. The frame may be one of DeepFrames.
void rowToLab(const Mat& frame, int y, Vec4w* out);

} // namespace cv::flowfields
