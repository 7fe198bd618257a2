// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// DATA_SIFT_FLOW: each pixel's SIFT descriptor, reduced to its principal components and used as a colour.
#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

constexpr int kSiftFlowLength = 12;
/// A component c, in levels of SIFT, is held as kSiftFlowOffset + kSiftFlowUnit * c.
constexpr int kSiftFlowUnit = 24, kSiftFlowOffset = 1 << 14;

class SiftFlow
{
public:
    /// Finds the components in a sample of both frames' descriptors.
    SiftFlow(float keypointSize, const Mat& first, const Mat& second);

    /// The components of every `step`-th pixel of every `step`-th row, as a 16-bit image of 12 channels.
    Mat describe(const Mat& frame, int step) const;

private:
    float keypointSize;
    /// One per row, in 1 / 2^14.
    Mat1s axes;
};

} // namespace cv::flowfields
