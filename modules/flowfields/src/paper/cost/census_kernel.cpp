// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "census_kernel.simd.hpp"

#include "patch_cost.hpp"

namespace cv::flowfields {
namespace {

void censusReference(const PatchImage& source, const PatchImage& target, int radius,
                     const Candidate* candidates, int count, int* errors)
{
    const int step = source.scale * kSubpixels, reach = radius * step;
    for (int i = 0; i < count; ++i)
    {
        const int x = candidates[i].x * kSubpixels, y = candidates[i].y * kSubpixels;
        const int targetX = candidates[i].targetX, targetY = candidates[i].targetY;
        errors[i] = 0;
        for (int c = 0; c < 3; ++c)
        {
            const int own = sampleOf(source, x, y, c), other = sampleOf(target, targetX, targetY, c);
            for (int dy = -reach; dy <= reach; dy += step)
                for (int dx = -reach; dx <= reach; dx += step)
                    errors[i] += (sampleOf(source, x + dx, y + dy, c) > own) !=
                                 (sampleOf(target, targetX + dx, targetY + dy, c) > other);
        }
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(PatchKernel, census)

} // namespace cv::flowfields
