// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Which method reads a parameter. Setting one that the preset's method never reads is an error.
#pragma once

#include "../flow/options.hpp"
#include "names.hpp"

#include <optional>

namespace cv::flowfields {

struct Scope
{
    /// The one method that reads it, unless both do.
    std::optional<Method> method;
    /// The parameter of the other method that comes nearest. It may be empty.
    std::string equivalent;

    bool includes(int preset) const { return !method || *method == methodOf(preset); }

    /// Throws unless it includes the preset. `key` names the parameter.
    void check(const std::string& key, int preset) const
    {
        if (includes(preset))
            return;
        Names readers{};
        const std::vector<std::string> presets = presetNames().names;
        for (size_t other = 0; other < presets.size(); ++other)
            if (includes(static_cast<int>(other)))
                readers.names.push_back(presets[other]);
        CV_Error(Error::StsBadArg,
                 "the preset " + presets[preset] + " does not use " + key + ": choose one that does (" +
                     readers.list() + "), or " +
                     (equivalent.empty() ? "leave it out" : "set the nearest equivalent, " + equivalent));
    }
};

inline Scope bothMethods()
{
    return {};
}

inline Scope paperOnly(const char* equivalent)
{
    return {Method::Paper, equivalent};
}

inline Scope learnedOnly(const char* equivalent)
{
    return {Method::Learned, equivalent};
}

} // namespace cv::flowfields
