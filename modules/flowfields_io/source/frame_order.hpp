// The order of frames by their names.
#pragma once

#include "flowfields_io/files/files.hpp"

namespace flowfields::io {

/// A name as texts in lower case, each followed by a number. A last text without one is followed by 0.
using NameParts = std::vector<std::pair<std::string, double>>;

/// Sorts as people do: "2" before "10", and without regard to case.
bool naturalLess(const std::string& a, const std::string& b);

/// Sorts files by their names without the extension. "1.10" may be a counter that follows "1.9", or a time
/// that comes before it, and a dash may be a minus. The spelling of all the names decides, or else the
/// reading in which the numbers are evenly spaced. Throws if both readings remain.
/// Returns the names in that reading.
std::vector<NameParts> sortFrames(std::vector<Path>& files);

} // namespace flowfields::io
