// OpenEXR files. The image is the display window, which is black where the file has no pixels.
#pragma once

#include "bands.hpp"
#include "image_choice.hpp"

#include <istream>

namespace flowfields::io {

bool isExr(std::string_view firstBytes);

/// Grey or BGR floats. Infinity becomes the largest finite value. A size past the limit is refused from the
/// header.
cv::Mat readExrFrame(std::istream& stream, const Path& path, const ImageChoice& choice, double maxMegapixels);

/// The channels of all layers and parts, with the main colours first. Throws if one is deep or subsampled.
Bands readExrBands(std::istream& stream, const Path& path, double maxMegapixels);

/// The width of a pixel over its height. It is 1 for a file of another format.
double pixelAspectOfExr(const Path& path);

/// A flow has u and v in R and G.
cv::Mat2f decodeExrFlow(std::string_view bytes, const Path& path, double maxMegapixels);

} // namespace flowfields::io
