// Flow and matches as bytes. In memory, flow that is unknown is NaN. A `path` only names the file in errors.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

/// Middlebury's .flo. cv::readOpticalFlow and writeOpticalFlow trust the header's size and give no reasons.
std::string encodeFlo(const cv::Mat2f& flow);
cv::Mat2f decodeFlo(std::string_view bytes, const Path& path);

/// KITTI's 16-bit PNG: steps of 1/64 px from -512 to 511.98. Throws if the flow leaves that range.
std::string encodeKittiPng(const cv::Mat2f& flow, const Path& path);
cv::Mat2f decodeKittiPng(std::string_view bytes, const Path& path);

/// What comes before the values in a .flo and in a .npy file.
std::string floHeader(cv::Size size);
std::string npyHeader(cv::Size size);

/// NumPy's .npy of H x W x 2. It writes 32-bit floats, and reads those of 16 and 64 bits too.
std::string encodeNpy(const cv::Mat2f& flow);
cv::Mat2f decodeNpy(std::string_view bytes, const Path& path);

/// The length that the header of a .flo or .npy file gives the whole file, or 0 if it is neither.
uint64_t statedFlowLength(std::string_view head);

/// One line of "x1 y1 x2 y2" per match.
std::string encodeMatches(const std::vector<cv::Point2f>& from, const std::vector<cv::Point2f>& to);

} // namespace flowfields::io
