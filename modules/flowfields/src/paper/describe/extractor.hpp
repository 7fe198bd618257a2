// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

/// Describes the pixels of a frame with any cv::Feature2D, in bytes that the L2 distance can compare.
class DenseExtractor
{
public:
    /// Looks at both frames, because floating-point descriptors need one mapping to bytes for the two.
    DenseExtractor(Ptr<Feature2D> extractor, float keypointSize, const Mat& first, const Mat& second);

    /// Upright descriptors of every `step`-th pixel of every `step`-th row, as a multi-channel 8-bit image.
    /// Binary descriptors get one byte per bit.
    Mat describe(const Mat& frame, int step) const;

private:
    Mat compute(const Mat& padded, std::vector<KeyPoint>& keypoints) const;
    Mat toBytes(const Mat& descriptors) const;
    std::vector<KeyPoint> gridKeypoints(Range rows, int columns, int step) const;

    Ptr<Feature2D> extractor;
    float keypointSize;
    /// Bytes are `value * scale + offset`.
    double scale = 1, offset = 0;
};

} // namespace cv::flowfields
