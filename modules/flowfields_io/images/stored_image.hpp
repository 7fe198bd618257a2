// PNG and JPEG are decoded by their own libraries. Through cv::imdecode these print to the standard error,
// and tell of some damage in no other way.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <string_view>

namespace flowfields::io {

struct StoredImage
{
    /// Grey, BGR or BGRA at the file's depth, as cv::IMREAD_UNCHANGED gives it.
    cv::Mat pixels;
    /// The EXIF data, which are in TIFF's form. They may be empty.
    std::string exif;
};

/// Each throws if the file is damaged. `path` names it.
StoredImage decodePng(std::string_view bytes, const Path& path);
StoredImage decodeJpeg(std::string_view bytes, const Path& path);

} // namespace flowfields::io
