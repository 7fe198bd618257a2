// The size that a picture file's header gives, which cv::imdecode would allocate without a question.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace tools {

/// Of PNG, JPEG, BMP, WebP, JPEG 2000, OpenEXR, Radiance and the portable maps. 0 x 0 for anything else.
cv::Size2l statedPictureSize(std::string_view bytes);

/// Throws if a frame of this size is past the limit.
void checkFrameSize(cv::Size2l size, double maxMegapixels, const Path& path);

} // namespace tools
