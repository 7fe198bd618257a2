// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "patch_distance_kernel.simd.hpp"

#include "patch_cost.hpp"

namespace cv::flowfields {
namespace {

void patchDistanceReference(const PatchImage& source, const PatchImage& target, int radius,
                            const Candidate* candidates, int count, int* errors)
{
    const int step = source.scale * kSubpixels, reach = radius * step;
    for (int i = 0; i < count; ++i)
    {
        const auto [x, y, targetX, targetY] = candidates[i];
        errors[i] = 0;
        for (int dy = -reach; dy <= reach; dy += step)
            for (int dx = -reach; dx <= reach; dx += step)
                for (int c = 0; c < source.channels; ++c)
                {
                    const int gap = std::abs(sampleOf(source, x * kSubpixels + dx, y * kSubpixels + dy, c) -
                                             sampleOf(target, targetX + dx, targetY + dy, c)) >>
                                    kPatchDistanceShift;
                    errors[i] += gap * gap;
                }
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(PatchKernel, patchDistance)

} // namespace cv::flowfields
