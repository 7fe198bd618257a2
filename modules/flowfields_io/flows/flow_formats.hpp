// Flow and matches as bytes. In memory, flow that is unknown is NaN. A `path` only names the file in errors.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace tools {

/// Middlebury's .flo. cv::readOpticalFlow and writeOpticalFlow trust the header's size and give no reasons.
std::string encodeFlo(const cv::Mat2f& flow);
cv::Mat2f decodeFlo(std::string_view bytes, const Path& path);

/// KITTI's 16-bit PNG: steps of 1/64 px from -512 to 511.98. Throws if the flow leaves that range.
std::string encodeKittiPng(const cv::Mat2f& flow, const Path& path);
cv::Mat2f decodeKittiPng(std::string_view bytes, const Path& path);

/// One line of "x1 y1 x2 y2" per match.
std::string encodeMatches(const std::vector<cv::Point2f>& from, const std::vector<cv::Point2f>& to);

/// A .flo or KITTI .png file, by its extension.
std::string encodeFlow(const cv::Mat2f& flow, const Path& path);
cv::Mat2f readFlow(const Path& path);

} // namespace tools
