// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "blur_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

BlurKernel blurRow;

void blurRow(const BlurRow& row, int count, uint16_t* out)
{
    constexpr int kLanesAtOnce = kLanes<uint16_t>, kStep = 2 * kLanesAtOnce;
    if (count < kStep)
    {
        for (int x = 0; x < count; ++x)
            out[x] = blurredValue(row, x);
        return;
    }
    for (int start = 0; start < count; start += kStep)
    {
        // The last step overlaps the one before.
        const int x = start + kStep <= count ? start : count - kStep, next = x + kLanesAtOnce;
        v_uint16 tap = vx_setall_u16(row.taps[0]);
        v_uint16 front = v_mul_hi(vx_load(row.sources[0] + x), tap),
                 back = v_mul_hi(vx_load(row.sources[0] + next), tap);
        for (int i = 1; i <= row.reach; ++i)
        {
            const uint16_t *before = row.sources[-i], *after = row.sources[i];
            tap = vx_setall_u16(row.taps[i]);
            front = v_add(front, v_mul_hi(v_add(vx_load(before + x), vx_load(after + x)), tap));
            back = v_add(back, v_mul_hi(v_add(vx_load(before + next), vx_load(after + next)), tap));
        }
        v_store(out + x, front);
        v_store(out + next, back);
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
