#pragma once

#include "bands.hpp"

namespace tools {

/// An OpenEXR file of named bands, whose values are CV_32F or CV_32S.
std::string encodeExr(const std::vector<Band>& bands);

/// With u and v in R and G.
std::string encodeExrFlow(const cv::Mat2f& flow);

} // namespace tools
