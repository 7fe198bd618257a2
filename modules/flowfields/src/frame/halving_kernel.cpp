// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "halving_kernel.simd.hpp"

#include "halving.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

void halveRowReference(const HalvingRow& row)
{
    constexpr int kTaps[] = {1, 4, 6, 4, 1};
    for (int x = 0; x < row.width; x += 2)
        for (int c = 0; c < row.channels; ++c)
        {
            int sum = 128;
            for (int i = 0; i < 25; ++i)
                sum += kTaps[i / 5] * kTaps[i % 5] *
                       row.rows[i / 5][std::clamp(x - 2 + i % 5, 0, row.width - 1) * row.channels + c];
            row.out[x / 2 * row.channels + c] = static_cast<uint8_t>(sum >> 8);
        }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(HalvingKernel, halveRow)

} // namespace cv::flowfields
