// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "descriptor_kernel.simd.hpp"

#include "descriptor_cost.hpp"

namespace cv::flowfields {
namespace {

int interpolate(const DescriptorGrid& grid, int subpixelX, int subpixelY, int element)
{
    const int x = gridPosition(grid, subpixelX, grid.width), fx = x % kSubpixels;
    const int y = gridPosition(grid, subpixelY, grid.height), fy = y % kSubpixels;
    int sum = 0;
    for (int dy = 0; dy < 2; ++dy)
        for (int dx = 0; dx < 2; ++dx)
        {
            const int weight = (dx ? fx : kSubpixels - fx) * (dy ? fy : kSubpixels - fy);
            if (weight > 0)
                sum +=
                    weight * grid.values[(y / kSubpixels + dy) * grid.rowStride +
                                         static_cast<ptrdiff_t>(x / kSubpixels + dx) * grid.length + element];
        }
    return sum / (kSubpixels * kSubpixels);
}

void descriptorDistanceReference(const DescriptorGrid& source, const DescriptorGrid& target,
                                 const Candidate* candidates, int count, int* errors)
{
    for (int i = 0; i < count; ++i)
    {
        const auto [x, y, targetX, targetY] = candidates[i];
        errors[i] = 0;
        for (int element = 0; element < source.length; ++element)
        {
            const int difference = interpolate(source, x * kSubpixels, y * kSubpixels, element) -
                                   interpolate(target, targetX, targetY, element);
            errors[i] += difference * difference;
        }
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(DescriptorKernel, descriptorDistance)

} // namespace cv::flowfields
