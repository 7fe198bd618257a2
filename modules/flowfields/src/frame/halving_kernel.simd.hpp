// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/intrinsics.hpp"
#include "halving_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

HalvingKernel halveRow;

namespace {

/// The compiler vectorises these loops.
template <int kChannels>
inline void halveRowOf(const HalvingRow& row)
{
    const auto smoothed = [](uint16_t a, uint16_t b, uint16_t c, uint16_t d, uint16_t e) {
        return static_cast<uint16_t>(a + e + 4 * (b + d) + 6 * c);
    };
    const int length = row.width * kChannels, halfWidth = (row.width + 1) / 2;
    uint16_t* __restrict columns = row.scratch + 2 * kChannels;
    const uint8_t *r0 = row.rows[0], *r1 = row.rows[1], *r2 = row.rows[2], *r3 = row.rows[3],
                  *r4 = row.rows[4];
    for (int i = 0; i < length; ++i)
        columns[i] = smoothed(r0[i], r1[i], r2[i], r3[i], r4[i]);
    for (int i = 0; i < 2 * kChannels; ++i)
    {
        columns[-1 - i] = columns[kChannels - 1 - i];
        columns[length + i] = columns[length - kChannels + i];
    }
    auto* __restrict all = reinterpret_cast<uint8_t*>(columns + length + 2 * kChannels);
    for (int i = 0; i < length; ++i)
        all[i] =
            static_cast<uint16_t>(smoothed(columns[i - 2 * kChannels], columns[i - kChannels], columns[i],
                                           columns[i + kChannels], columns[i + 2 * kChannels]) +
                                  128) >>
            8;

    uint8_t* __restrict out = row.out;
    int x = 0;
    // Each pixel is copied as four bytes, of which the next one replaces the last.
    for (; kChannels == 3 && x < halfWidth - 1; ++x)
        memcpy(out + 3 * x, all + 6 * x, 4);
    for (; x < halfWidth; ++x)
        for (int c = 0; c < kChannels; ++c)
            out[x * kChannels + c] = all[2 * x * kChannels + c];
}

} // namespace

void halveRow(const HalvingRow& row)
{
    row.channels == 1 ? halveRowOf<1>(row) : halveRowOf<3>(row);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
