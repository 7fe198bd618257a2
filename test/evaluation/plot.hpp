#pragma once

#include <string>
#include <vector>

namespace flowfields::io {

struct PlotPoint
{
    std::string label;
    /// Both are positive.
    double seconds, error;
    bool isOurs;
};

/// An SVG image of error against time, both on logarithmic axes.
std::string errorTimePlot(const std::vector<PlotPoint>& points, const std::string& errorLabel);

} // namespace flowfields::io
