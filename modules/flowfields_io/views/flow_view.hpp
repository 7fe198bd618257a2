#pragma once

#include <opencv2/core.hpp>

namespace flowfields::io {

/// The length that 99 % of the known flow stays below, and at least one pixel.
float typicalLongestFlow(const cv::Mat2f& flow);

/// Shows direction as hue and length as saturation, which is full at `longest` pixels. No motion is white and
/// unknown flow is black.
cv::Mat3b colourFlow(const cv::Mat2f& flow, float longest);

/// From black (0) to white (1).
cv::Mat1b confidenceImage(const cv::Mat1f& confidence);

/// Shows the endpoint error from dark (0.1 px or less) to bright (100 px), on a logarithmic scale. Pixels
/// without ground truth are grey.
cv::Mat3b colourError(const cv::Mat2f& flow, const cv::Mat2f& truth);

} // namespace flowfields::io
