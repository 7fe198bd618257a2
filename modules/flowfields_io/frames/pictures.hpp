// Reading and writing picture files as cameras and editors save them.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

namespace tools {

/// Decodes the bytes of a picture file with cv::imdecode's flags. `path` names it in errors.
cv::Mat decodePicture(std::string_view bytes, const Path& path, int flags);

/// A grey or BGR frame at the file's own depth, turned upright as its EXIF data says.
cv::Mat readFrame(const Path& path);

/// Gives two frames one type: colour beside grey becomes grey, and two depths become float from 0 to 1.
/// Throws, naming the files, if their sizes differ.
void unifyFrames(cv::Mat& first, cv::Mat& second, const Path& firstPath, const Path& secondPath);

/// Reads and unifies two frames.
std::pair<cv::Mat, cv::Mat> readFramePair(const Path& first, const Path& second);

/// Throws unless the extension is that of a picture format that can be written.
void checkPictureName(const Path& path);

/// The bytes of a picture file in the format of the path's extension.
std::string encodePicture(const cv::Mat& picture, const Path& path);

} // namespace tools
