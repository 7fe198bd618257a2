#include "descriptor_kernel.simd.hpp"

#include "descriptor_cost.hpp"

namespace cv::flowfields
{
namespace
{

int interpolate(const DescriptorGrid& grid, int subpixelX, int subpixelY, int element)
{
    const GridPosition x = gridPosition(grid, subpixelX, grid.width);
    const GridPosition y = gridPosition(grid, subpixelY, grid.height);
    int sum = 0;
    for (int dy = 0; dy < 2; ++dy)
        for (int dx = 0; dx < 2; ++dx)
        {
            const int weight =
                (dx ? x.fraction : kSubpixels - x.fraction) * (dy ? y.fraction : kSubpixels - y.fraction);
            if (weight > 0)
                sum += weight * grid.values[(y.index + dy) * grid.rowStride +
                                            static_cast<ptrdiff_t>(x.index + dx) * grid.length + element];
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
