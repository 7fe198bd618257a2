#pragma once

#include <opencv2/core.hpp>

namespace flowfields::io {

/// Turns grey or BGR frames of any depth into 8-bit colour, all in the same way. Deep frames are stretched as
/// suits the first that has any contrast.
class Display
{
public:
    /// With `isFullRange_`, 16 bits are only divided.
    explicit Display(bool isFullRange_) : isFullRange(isFullRange_) {}

    /// NaN is black. The result shares no memory with the frame.
    cv::Mat3b operator()(const cv::Mat& frame);

private:
    const bool isFullRange;
    /// The values that become black and white.
    cv::Vec2d range;
};

} // namespace flowfields::io
