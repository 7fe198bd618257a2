#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <functional>

namespace tools {

/// Throws unless `writeVideo` knows the extension.
void checkVideoName(const Path& path);

/// Writes the pictures `pictureOf(0)` to `pictureOf(count - 1)`, in that order and at the size of the first
/// made even.
void writeVideo(const Path& path, int count, const std::function<cv::Mat3b(int)>& pictureOf,
                double framesPerSecond);

} // namespace tools
