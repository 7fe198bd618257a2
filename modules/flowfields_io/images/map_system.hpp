#pragma once

#include "georeference.hpp"

namespace flowfields::io {

/// Why two GeoTIFFs cannot be taken to share a coordinate system, or nothing if they can. A system may be
/// named by its code or spelled out in its parts. Those of UTM are known in both forms. A file that names no
/// system fits any.
std::string differenceOfSystems(const Georeference& a, const Georeference& b);

} // namespace flowfields::io
