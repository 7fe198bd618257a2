#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <optional>

namespace flowfields::io {

struct PickedPoint
{
    cv::Point2f position;
    /// The frame in which it was picked, from 0. Without one, it lies in the reference.
    std::optional<int> frame = {};
};

/// One point a row of a table, as table_file.hpp reads it. Without a header there are two columns. A header
/// names x and y among any others, and maybe a frame. Throws, with the line, if it is anything else or if a
/// point lies outside the frame. `path` names the text.
std::vector<PickedPoint> parsePoints(const std::string& bytes, const Path& path, cv::Size frameSize);

} // namespace flowfields::io
