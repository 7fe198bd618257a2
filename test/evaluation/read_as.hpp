#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/imgcodecs.hpp>

namespace flowfields::io {

/// cv::imread, with an error in place of an empty image.
inline cv::Mat readAs(const Path& path, int flags)
{
    cv::Mat image = cv::imread(path.string(), flags);
    if (image.empty())
        throw FileError(path, "it is missing, or no image that OpenCV can read");
    return image;
}

} // namespace flowfields::io
