// A compositor's ST map says for each pixel where to sample: R = (x + u + 0.5) / width, and G = 1 - (y + v +
// 0.5) / height. B is 1, since Blender multiplies the image by it.
#pragma once

#include <opencv2/core.hpp>

namespace flowfields::io {

/// An EXR file. The confidence, unless it is empty, becomes its alpha.
std::string encodeStMap(const cv::Mat2f& flow, const cv::Mat1f& confidence = {});

/// From R and G.
cv::Mat2f flowOfStMap(const cv::Mat2f& map);

} // namespace flowfields::io
