// Our presets and OpenCV's methods behind one interface, for comparing them.
#pragma once

#include "flowfields_io/options/settings.hpp"

#include <functional>

namespace flowfields::io {

struct Method
{
    std::string name;
    cv::Ptr<cv::DenseOpticalFlow> algorithm;
    /// The number of 8-bit channels that it needs, or 0 if it takes any frame.
    int channels = 0;

    /// Null for OpenCV's methods.
    cv::Ptr<FlowFields> ours() const { return algorithm.dynamicCast<FlowFields>(); }
    /// A frame as this method needs it.
    cv::Mat prepare(const cv::Mat& frame) const;
};

/// `name` is one of OpenCV's methods, PRESET, or PRESET:DATA. `parameters` applies to ours.
Method createMethod(const std::string& name, const Path& parameters = {});

/// What createMethod takes, for a help text.
std::string methodHelp();

/// How long a call takes, in seconds.
double secondsOf(const std::function<void()>& call);

} // namespace flowfields::io
