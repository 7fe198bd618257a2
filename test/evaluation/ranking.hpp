// How well a confidence tells good flow from bad.
#pragma once

#include "test_pair.hpp"

namespace flowfields::io {

/// The area under the sparsification error: pixels are dropped from the least confident on, and the mean
/// error of the rest, over that of all, is compared with dropping them by their true error. 0 is a perfect
/// ranking.
double sparsificationError(const cv::Mat1f& confidence, const cv::Mat2f& flow, const cv::Mat2f& truth);

/// The probability that an occluded pixel has a lower confidence than a visible one (the area under the ROC
/// curve). NaN if the pair does not mark both kinds.
double occlusionAuc(const cv::Mat1f& confidence, const TestPair& pair);

/// How far the confidence is from the probability that a pixel is visible and within 3 px: the pixels are
/// sorted into ten bins of confidence, and this is the mean gap between a bin's confidence and its share of
/// such pixels. NaN if the pair does not mark its visible pixels.
double calibrationError(const cv::Mat1f& confidence, const cv::Mat2f& flow, const TestPair& pair);

/// The plain forward-backward check as a confidence: 1 / (1 + the round trip's error), and 0 outside the
/// frame.
cv::Mat1f roundTripConfidence(const cv::Mat2f& forward, const cv::Mat2f& backward);

} // namespace flowfields::io
