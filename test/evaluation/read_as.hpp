#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/imgcodecs.hpp>

namespace flowfields::io {

/// cv::imread, with an error in place of an empty picture.
inline cv::Mat readAs(const Path& path, int flags)
{
    cv::Mat picture = cv::imread(path.string(), flags);
    if (picture.empty())
        throw FileError(path, "it is missing, or no picture that OpenCV can read");
    return picture;
}

} // namespace flowfields::io
