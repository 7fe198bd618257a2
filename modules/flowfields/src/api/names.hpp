// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The names of the enumerators in parameter files and on the command line.
#pragma once

#include <opencv2/flowfields.hpp>

#include <string>
#include <vector>

namespace cv::flowfields {

/// Without what people spell in several ways: "PLUS_FAST" and "plus-fast" are one name.
inline std::string plainName(const std::string& name)
{
    std::string plain;
    for (const char c : name)
        if (c != '_' && c != '-')
            plain += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return plain;
}

/// From a setter's name without "set".
inline std::string keyOf(std::string name)
{
    name[0] = static_cast<char>(name[0] - 'A' + 'a');
    return name;
}

/// An enumeration's names, indexed by value.
struct Names
{
    /// What the values are, for messages.
    std::string kind;
    std::vector<std::string> names;

    std::string list() const
    {
        std::string text;
        for (const std::string& name : names)
            text += (text.empty() ? "" : ", ") + name;
        return text;
    }

    int valueOf(const std::string& name) const
    {
        for (size_t value = 0; value < names.size(); ++value)
            if (plainName(names[value]) == plainName(name))
                return static_cast<int>(value);
        CV_Error(Error::StsBadArg, "unknown " + kind + " '" + name + "': use one of " + list());
    }

    void check(int value) const
    {
        const int last = static_cast<int>(names.size()) - 1;
        if (value < 0 || value > last)
            CV_Error_(Error::StsOutOfRange, ("unknown %s %d: use a value from 0 to %d (%s)", kind.c_str(),
                                             value, last, list().c_str()));
    }
};

inline Names presetNames()
{
    return {"preset",
            {"basic", "original", "plus", "plus-fast", "plus-fast-x2", "accurate", "ultrafast", "realtime"}};
}

inline Names dataTermNames()
{
    return {"data term", {"default", "census", "sift", "compact", "sift-flow", "cnn"}};
}

inline Names scaleSpaceNames()
{
    return {"scale space", {"f1", "f2", "f2f"}};
}

inline Names interpolationNames()
{
    return {"interpolation", {"edge-aware", "geodesic", "geodesic-fast"}};
}

inline Names refinementNames()
{
    return {"refinement", {"opencv", "color", "color-fast", "color-sharp"}};
}

} // namespace cv::flowfields
