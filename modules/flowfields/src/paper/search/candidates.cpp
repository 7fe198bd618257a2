// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "candidates.hpp"

#include "../../common/intrinsics.hpp"

#include <array>

namespace cv::flowfields {

void acceptBetter(FlowCandidate* candidates, int count, Size frameSize, const MatchingCost& cost, int time,
                  Ties ties)
{
    constexpr int kBatch = 64, kMargin = kTargetMargin * kSubpixels;
    const int lastX = (frameSize.width - 1) * kSubpixels + kMargin,
              lastY = (frameSize.height - 1) * kSubpixels + kMargin;
    const v_int32x4 lowest = v_setall_s32(-kMargin), highest(lastX, lastY, lastX, lastY);
    const int tie = ties == Ties::Accept;
    std::array<Candidate, kBatch> targets;
    std::array<int, kBatch> errors;
    for (; count > 0; count -= kBatch, candidates += kBatch)
    {
        const int size = std::min(count, kBatch);
        for (int i = 0; i < size; ++i)
        {
            // (x, y, u, v) becomes (x, y, 16 x + u, 16 y + v).
            const v_int32x4 candidate = v_load(&candidates[i].x);
            const v_int32x4 tested = v_add(candidate, v_shl<kSubpixelBits>(v_rotate_left<2>(candidate)));
            v_store(&targets[i].x, tested);
            if (v_check_any(v_or(v_lt(tested, lowest), v_gt(tested, highest))))
            {
                Candidate& c = targets[i];
                c.targetX = std::clamp(c.targetX, -kMargin, lastX);
                c.targetY = std::clamp(c.targetY, -kMargin, lastY);
                candidates[i].flow = {c.targetX - c.x * kSubpixels, c.targetY - c.y * kSubpixels};
            }
        }
        cost(targets.data(), size, errors.data());
        for (int i = 0; i < size; ++i)
        {
            // Selects with a mask, since a branch on the comparison cannot be predicted.
            Cell& cell = *candidates[i].cell;
            const v_int32x4 wins = v_setall_s32(-static_cast<int>(errors[i] - tie < cell.error));
            const v_int32x4 tested =
                v_combine_low(v_load_low(&candidates[i].flow.u), v_int32x4(errors[i], time, 0, 0));
            v_store(&cell.flow.u, v_select(wins, tested, v_load(&cell.flow.u)));
        }
    }
}

} // namespace cv::flowfields
