#pragma once

#include <opencv2/core.hpp>

namespace tools {

/// Turns grey or BGR frames of any depth into 8-bit colour, all in the same way.
class Display
{
public:
    /// A deep frame is stretched so that all but the example's darkest and brightest hundredth fill the 8
    /// bits. With `isFullRange`, 16 bits are only divided.
    explicit Display(const cv::Mat& example, bool isFullRange = false);

    /// NaN is black.
    cv::Mat3b operator()(const cv::Mat& frame) const;

private:
    double gain = 1, black = 0;
};

} // namespace tools
