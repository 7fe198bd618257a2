// A flow as a TIFF of two float bands, u and v.
#pragma once

#include "flowfields_io/images/georeference.hpp"

namespace flowfields::io {

std::string encodeTiffFlow(const cv::Mat2f& flow, const Georeference& georeference, const Path& path);
cv::Mat2f decodeTiffFlow(std::string_view bytes, const Path& path);

/// Whether a TIFF holds anything else than one such page.
bool isOtherThanTiffFlow(const Path& path);

/// Whether a file is such a TIFF, and is not cut short. It reads the tags alone.
bool isWholeTiffFlow(const Path& path);

} // namespace flowfields::io
