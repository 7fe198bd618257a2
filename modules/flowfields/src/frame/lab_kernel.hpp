// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From sRGB (D65) to fixed-point CIELab. cv::cvtColor has no 16-bit Lab, spends a quarter of a second on
// tables in its first call, and gives grey pixels a slight colour that the census transform would take for
// texture.
#pragma once

#include <cstdint>

namespace cv::flowfields {

/// One level of an 8-bit frame, in a frame of 16 bits.
constexpr int kDeepLevel = 256;

/// One unit of CIELab in fixed point.
constexpr int kLabUnit = 128;

/// Added to all three channels, so that they lie in [1, 32767].
constexpr int kLabOffset = 128 * kLabUnit;

/// A row of grey or BGR pixels, with 16 bits if `isDeep` and otherwise with 8.
struct ColourRow
{
    const void* pixels;
    bool isDeep;
    int width, channels;
};

/// Writes L, a, b and 0 for each pixel, and anything for those up to the next multiple of 16.
using LabKernel = void(const ColourRow& row, uint16_t* out);

} // namespace cv::flowfields
