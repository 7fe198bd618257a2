// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Options as the parameters that users set and store.
#pragma once

#include "parameter_scope.hpp"

#include <map>

namespace cv::flowfields {

using Parameters = std::vector<FlowFields::Parameter>;

/// Throws a cv::Exception that names the first parameter out of range, or an object that the method does not
/// use.
void checkParameters(const Options& options);

/// Those that the preset's method reads.
Parameters parametersOf(const Options& options);

/// Of both methods, by their keys.
std::map<String, Scope> parameterScopes();

/// `options` with these values. A preset or a data term among them makes the others start from its defaults.
/// The extractor, the interpolator and the edge map are no parameters, and are kept.
Options withParameters(const Options& options, const Parameters& parameters);

void writeParameters(const Options& options, FileStorage& storage);

/// A number is one in quotes too, and a flag may be a word such as "yes". Each is missing for any other text.
std::optional<double> numberIn(const FlowFields::Parameter& given);
std::optional<double> flagIn(const FlowFields::Parameter& given);

/// The keys and values of a map, unchecked.
Parameters parametersIn(const FileNode& node);

/// A member of Options as its getter returns it and its setter takes it. A model goes by its path.
template <typename Value>
const Value& valueOf(const Value& member)
{
    return member;
}

inline const String& valueOf(const NetworkModel& member)
{
    return member.path;
}

template <typename Value>
void assign(Value& member, const Value& value)
{
    member = value;
}

inline void assign(NetworkModel& member, const String& path)
{
    member = loadNetworkModel(path);
}

} // namespace cv::flowfields
