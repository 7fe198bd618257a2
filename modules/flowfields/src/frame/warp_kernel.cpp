// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "warp_kernel.simd.hpp"

#include "lab_image.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

void warpReference(const LabPixels& image, int y, int step, const float* u, const float* v, int count,
                   float* out, ptrdiff_t planeStride)
{
    const float gain = (image.isSpline ? kSplineGain : 1) / kCubicOne;
    for (int i = 0; i < count; ++i)
    {
        const float atX = std::clamp(static_cast<float>(i * step) + u[i], 0.f,
                                     static_cast<float>(image.width - 1)),
                    atY = std::clamp(static_cast<float>(y) + v[i], 0.f, static_cast<float>(image.height - 1));
        const int column = static_cast<int>(atX), row = static_cast<int>(atY);
        const cpu_baseline::CubicTaps<float> across(atX - static_cast<float>(column), image.isSpline),
            down(atY - static_cast<float>(row), image.isSpline);
        int weights[4];
        for (int tap = 0; tap < 4; ++tap)
            weights[tap] = cvRound(down.at[tap] * kCubicOne);
        weights[1] = kCubicOne - weights[0] - weights[2] - weights[3];
        for (int channel = 0; channel < 3; ++channel)
        {
            const auto tapAt = [&](int tap) {
                int sum = 0;
                for (int r = 0; r < 4; ++r)
                    sum +=
                        weights[r] *
                        static_cast<int16_t>(
                            image.origin[(row - 1 + r) * image.rowStride + 4 * (column - 1 + tap) + channel]);
                return static_cast<float>(sum) * (across.at[tap] * gain);
            };
            out[channel * planeStride + i] = (tapAt(0) + tapAt(1)) + (tapAt(2) + tapAt(3));
        }
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(WarpKernel, warp)

} // namespace cv::flowfields
