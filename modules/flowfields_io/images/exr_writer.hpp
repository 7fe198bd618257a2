#pragma once

#include "bands.hpp"

namespace flowfields::io {

/// An OpenEXR file of named bands, without loss. It has the parts and the attributes of the file that they
/// came from.
std::string encodeExr(const Bands& image);

/// With u and v in R and G.
std::string encodeExrFlow(const cv::Mat2f& flow);

} // namespace flowfields::io
