// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From a level of a pyramid to the next coarser one, whose pixel (x, y) is pixel (2 x, 2 y) of the finer.
#pragma once

#include "../common/buffers.hpp"
#include "../common/dispatch.hpp"
#include "halving_kernel.hpp"

namespace cv::flowfields {

/// What cv::pyrDown gives with a replicated border.
Mat halved(const Mat& image, const BufferPool& pool = {});

/// Half of the flow of every second pixel. It is not smoothed, so NaN does not spread.
Mat2f halvedFlow(const Mat2f& flow);

KernelVersions<HalvingKernel> halveRowVersions();

} // namespace cv::flowfields
