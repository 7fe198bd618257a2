// The points to follow, as spreadsheets and editors save them.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace tools {

/// One point a line. Columns are parted by commas, semicolons, tabs or spaces, and unless it is by commas,
/// numbers may have decimal commas. Without a header there are two columns; a header names x and y among any
/// others. Throws, with the line, if it is anything else or if a point lies outside the frame. `path` names
/// the text.
std::vector<cv::Point2f> parsePoints(const std::string& bytes, const Path& path, cv::Size frameSize);

} // namespace tools
