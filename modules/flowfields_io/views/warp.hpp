#pragma once

#include <opencv2/imgproc.hpp>

namespace flowfields::io {

/// The frame sampled at each pixel plus its flow, so that a second frame then looks like the first. The
/// border is replicated, and a pixel of unknown flow stays where it is.
cv::Mat pulledBack(const cv::Mat& frame, const cv::Mat2f& flow, int interpolation = cv::INTER_LINEAR);

/// The same for a frame of any size.
cv::Mat sampledAlong(const cv::Mat& frame, const cv::Mat2f& flow, int interpolation);

/// Whether two frames show different scenes, as at a cut: their flow does not make them alike.
bool lookUnrelated(const cv::Mat& first, const cv::Mat& second, const cv::Mat2f& flow);

/// Whether a flow is that to a copy of its frame, which a codec may have changed a little: nothing moves in
/// it.
bool looksRepeated(const cv::Mat2f& flow);

} // namespace flowfields::io
