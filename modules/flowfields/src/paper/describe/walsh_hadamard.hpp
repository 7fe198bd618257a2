// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Nine bases for each of the three Lab channels.
constexpr int kWalshHadamardLength = 27;
/// The vectors are padded to half a cache line.
constexpr int kWalshHadamardStride = 32;
/// Levels per unit of CIELab. Bytes seed as well as finer values, and halve the time of the kd-tree.
constexpr float kWalshHadamardUnit = 2.5f;

/// The Walsh-Hadamard vectors of the patches around every `step`-th pixel of every `step`-th row, one per
/// row of the result, in scan order.
///
/// Along each axis a patch is weighted by (+ + + +), (+ + - -) or (+ - - +) over its four quarters, which
/// gives the nine bases of lowest sequency. Element (3 * horizontal + vertical) * 3 + channel is that
/// weighted sum over the patch's area. It is taken relative to middle grey (L = 50), which has level 128.
/// Borders are replicated.
Mat1b walshHadamardVectors(const Mat4w& lab, int radius, int step);

} // namespace cv::flowfields
