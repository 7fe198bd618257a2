// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Per-pixel values, colours or descriptors, sampled on a regular grid over the frame.
struct FeatureMap
{
    /// One channel per element, but see newDescriptors.
    Mat values;
    /// The distance between samples, in pixels of the frame.
    int step = 1;
    /// Where the first sample lies along both axes, in pixels of the frame.
    float origin = 0.f;
};

/// In bytes. The descriptor kernel reads whole cache lines.
constexpr int kDescriptorUnit = 64, kLongestDescriptor = 512;

/// Descriptors of zeros, with at least `length` bytes each. A matrix of OpenCV 5 has at most 128 channels, so
/// longer ones are packed four bytes to a channel of CV_32S.
Mat newDescriptors(Size size, int length);

/// Averages blocks of `factor` x `factor` pixels. Partial blocks are completed by replicating the border.
FeatureMap downsample(const Mat& image, int factor);

/// Brings a downsampled map back to every pixel of the frame by Lanczos interpolation. The two together are
/// the paper's low-pass filter.
FeatureMap upsample(const FeatureMap& map, Size frameSize);

} // namespace cv::flowfields
