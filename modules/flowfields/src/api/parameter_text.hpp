// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The bytes of a parameter file, as people and programs save it, become text that is safe for
// cv::FileStorage.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cv::flowfields {

/// YAML is indented under one enclosing key, after this many lines.
constexpr int kAddedYamlLines = 2;

/// The bytes are UTF-8 or UTF-16, with any line ends, and with or without the format's header. The result
/// starts with "%YAML", "{" or "<?xml". Whole numbers after `numericKeys` that are too large for an int,
/// which cv::FileStorage would wrap, become real ones. Throws a cv::Exception if it is no such text.
std::string storageText(std::string_view bytes, const std::vector<std::string>& numericKeys);

} // namespace cv::flowfields
