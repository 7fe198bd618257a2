// The size of a pixel and the time between the frames, in the form that ImageJ and tifffile read.
#pragma once

#include <opencv2/core.hpp>

#include <string>

namespace flowfields::io {

struct Calibration
{
    /// TIFF's pixels per unit, and its code of that unit. They are 0 if the file has none.
    cv::Vec2f resolution;
    uint16_t unit = 0;
    /// Lines of ImageJ's description, such as "unit=micron".
    std::string lines = {};

    /// Adds a line. The description is in the form of Java's properties, so whatever is not plain text is
    /// escaped.
    void add(const std::string& key, const std::string& text);
    void add(const std::string& key, double number);

    /// The width of a pixel over its height.
    double pixelAspect() const;
    /// The seconds from frame to frame, and those with which ImageJ plays them. Each is 0 if it is unknown.
    double recordedInterval() const;
    double playedInterval() const;
};

/// With a decimal point in any locale.
std::string decimalOf(double number);

} // namespace flowfields::io
