// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstdint>

namespace cv::flowfields {

/// Mixes `value` into `state`. Random numbers are hashed from where and when they are used, not drawn from a
/// sequence, so that the order in which threads run cannot change them.
inline uint32_t hashCombine(uint32_t state, uint32_t value)
{
    uint64_t mixed = ((static_cast<uint64_t>(state) << 32) | value) * 0x9E3779B97F4A7C15ULL;
    mixed ^= mixed >> 29;
    return static_cast<uint32_t>((mixed * 0xBF58476D1CE4E5B9ULL) >> 32);
}

} // namespace cv::flowfields
