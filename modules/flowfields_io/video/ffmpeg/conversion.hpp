#pragma once

#include "ffmpeg.hpp"

#include "flowfields_io/images/recycler.hpp"

namespace flowfields::io {

/// How a display matrix, which may be null, turns and mirrors the image around its centre.
cv::Matx22d orientationOf(const int32_t* displayMatrix);

/// Whether it exchanges width and height.
bool isSideways(const cv::Matx22d& orientation);

/// From decoded frames to the images that a player shows.
class FrameConverter
{
public:
    /// `orientation` is the stream's, which a frame's own replaces. Empty if the pixel format is unknown.
    cv::Mat convert(const AVFrame& frame, const cv::Matx22d& orientation);

private:
    Owned<SwsContext> scaler;
    /// The size, the format and the colour space that the scaler is set up for.
    cv::Vec<int, 5> settings;
    cv::Mat padded;
    Recycler images;
};

} // namespace flowfields::io
