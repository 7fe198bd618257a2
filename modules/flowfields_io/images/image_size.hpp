// What an image file's header says, and cv::imdecode does not: above all the size, which that would allocate
// without a question.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

/// Of PNG, JPEG, BMP, WebP, JPEG 2000, GIF, Sun raster, Radiance and the portable maps. 0 x 0 for anything
/// else.
cv::Size2l statedImageSize(std::string_view bytes);

/// Whether a regular file is a PNG of several frames.
bool isAnimatedPng(const Path& path);

/// Throws if a frame of this size is past the limit.
void checkFrameSize(cv::Size2l size, double maxMegapixels, const Path& path);

} // namespace flowfields::io
