// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/dispatch.hpp"
#include "sift_kernel.hpp"

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// The `sigma` of the cv::SIFT that denseSift reproduces. It blurs far less than the default of 1.6, which
/// would wipe out the detail that small keypoints see.
constexpr float kSiftSigma = 0.8f;

/// What cv::SIFT::compute gives for upright keypoints of one size on every `step`-th pixel of every
/// `step`-th row, to within one level, as an 8-bit image of 128 channels.
///
/// For such keypoints the descriptor is 8 planes of gradient orientations, each filtered by 4 x 4 separable
/// kernels (a triangle times a Gaussian), so neighbouring pixels share nearly all of the work.
Mat denseSift(const Mat1b& grey, float keypointSize, int step);

KernelVersions<SiftRowKernel> siftRowVersions();
KernelVersions<SiftColumnKernel> siftColumnVersions();

} // namespace cv::flowfields
