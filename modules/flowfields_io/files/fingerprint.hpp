// What a folder's record knows its source by. Unlike a date it survives copying. Each is 16 hexadecimal
// digits.
#pragma once

#include "files.hpp"

#include <string_view>

namespace flowfields::io {

/// The 64-bit XXH3 hash of `prefix` and of all of a file, with the mask that GDAL may keep beside it.
std::string fingerprint(const Path& path, const std::string& prefix = "");

/// The same hash of some bytes.
std::string fingerprintOfBytes(std::string_view bytes);

/// What `flowfields-source 1` holds: the FNV-1a hash of `prefix`, a file's size and 16 KB spread over it.
std::string sampledFingerprint(const Path& path, const std::string& prefix = "");

/// The 64-bit FNV-1a hash, which `flowfields-options 1` and `flowfields-source 2` hold.
std::string hashOf(std::string_view bytes);

} // namespace flowfields::io
