#pragma once

#include "video_index.hpp"

#include <functional>

namespace tools {

/// Gives the frame of a number as a player shows it: turned and mirrored as its tags say, grey or BGR, and of
/// 16 bits or of floats if the file has more than 8. It is empty if it is damaged or lost, or depends on one
/// that is. Ascending numbers are the fastest, and a jump seeks.
using VideoReader = std::function<cv::Mat(int frame)>;

VideoReader openVideoReader(const Path& path, VideoIndex index, double maxMegapixels);

} // namespace tools
