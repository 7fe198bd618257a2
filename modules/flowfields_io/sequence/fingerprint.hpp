#pragma once

#include "flowfields_io/files/files.hpp"

namespace tools {

/// The 64-bit FNV-1a hash of `prefix`, a file's size and 16 blocks spread over it, as 16 hexadecimal digits.
/// Unlike a date it survives copying, and unlike a full hash it takes no time.
std::string fingerprint(const Path& path, const std::string& prefix = "");

/// The same hash of all of a text.
std::string hashOf(std::string_view bytes);

} // namespace tools
