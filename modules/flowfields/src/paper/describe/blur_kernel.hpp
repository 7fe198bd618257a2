// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstdint>

namespace cv::flowfields {

/// A symmetric filter along one axis, for values of 15 bits. Each product is rounded down.
struct BlurRow
{
    /// `sources[i]` is the data i steps along the axis, for i from -reach to reach.
    const uint16_t* const* sources;
    /// From the centre outwards, in 1 / 65536.
    const uint16_t* taps;
    int reach;
};

using BlurKernel = void(const BlurRow& row, int count, uint16_t* out);

static inline uint16_t blurredValue(const BlurRow& row, int x)
{
    uint32_t sum = static_cast<uint32_t>(row.sources[0][x]) * row.taps[0] >> 16;
    for (int i = 1; i <= row.reach; ++i)
        sum += static_cast<uint32_t>(row.sources[-i][x] + row.sources[i][x]) * row.taps[i] >> 16;
    return static_cast<uint16_t>(sum);
}

} // namespace cv::flowfields
