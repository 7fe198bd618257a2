// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// cv::resize's INTER_LANCZOS4 for whole factors, taken apart: each pixel of one phase (x modulo the factor)
// is the same weighted sum of eight samples. That is the patch kernels' layout, and several times faster.
#pragma once

#include <array>

namespace cv::flowfields {

constexpr int kLanczosTaps = 8;

/// Pixel `factor * i + phase` is made from the samples from `i + first` on.
struct LanczosPhase
{
    LanczosPhase(int phase, int factor);

    /// Sums `count` values of the eight sources, which must be below 2^15, and clamps the sums to that range.
    void apply(const std::array<const unsigned short*, kLanczosTaps>& sources, int count,
               unsigned short* out) const;

    int first;
    /// In 1 / 2^14. They sum to exactly one, so a flat area stays flat.
    std::array<short, kLanczosTaps> weights;
};

} // namespace cv::flowfields
