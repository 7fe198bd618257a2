// OME's XML lists the pages of each stage position, which may lie in any order and in several files.
#pragma once

#include "hyperstack.hpp"

namespace flowfields::io {

bool isOme(const std::string& description);

/// It reads the file that the description points to, if that holds the real one.
StackLayout layoutOfOme(const StackHeader& header, int pages);

} // namespace flowfields::io
