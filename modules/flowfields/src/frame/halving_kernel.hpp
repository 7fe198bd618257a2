// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstdint>

namespace cv::flowfields {

constexpr int kHalvingMargin = 64;

/// Five rows of grey or BGR bytes, and the row of half their width that lies in their middle.
struct HalvingRow
{
    const uint8_t* rows[5];
    int width, channels;
    /// Room for 2 (width + kHalvingMargin) pixels.
    uint16_t* scratch;
    uint8_t* out;
};

/// Smooths by 1 4 6 4 1 along both axes, and keeps every second pixel.
using HalvingKernel = void(const HalvingRow& row);

} // namespace cv::flowfields
