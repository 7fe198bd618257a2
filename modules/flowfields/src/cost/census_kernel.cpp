#include "census_kernel.simd.hpp"

#include "census_cost.hpp"

namespace cv::flowfields {
namespace {

int valueAt(const CensusImage& image, int x, int y, int channel)
{
    return image.values[y * image.rowStride + image.columnOffsets[x] + channel];
}

int interpolate(const CensusImage& image, int subpixelX, int subpixelY, int channel)
{
    const int x = subpixelX >> kSubpixelBits, fx = subpixelX & (kSubpixels - 1);
    const int y = subpixelY >> kSubpixelBits, fy = subpixelY & (kSubpixels - 1);
    if (fx == 0 && fy == 0)
        return valueAt(image, x, y, channel);
    int sum = 0;
    for (int dy = 0; dy < 2; ++dy)
        for (int dx = 0; dx < 2; ++dx)
        {
            const int weight = (dx ? fx : kSubpixels - fx) * (dy ? fy : kSubpixels - fy)
                               << kCensusWeightShift;
            sum += valueAt(image, x + dx, y + dy, channel) * weight >> 16;
        }
    return sum;
}

void censusReference(const CensusImage& source, const CensusImage& target, int radius,
                     const Candidate* candidates, int count, int* errors)
{
    const int scale = source.scale, reach = radius * scale;
    for (int i = 0; i < count; ++i)
    {
        const auto [x, y, targetX, targetY] = candidates[i];
        errors[i] = 0;
        for (int c = 0; c < 3; ++c)
        {
            const int own = valueAt(source, x, y, c), other = interpolate(target, targetX, targetY, c);
            for (int dy = -reach; dy <= reach; dy += scale)
                for (int dx = -reach; dx <= reach; dx += scale)
                    errors[i] += (valueAt(source, x + dx, y + dy, c) > own) !=
                                 (interpolate(target, targetX + dx * kSubpixels, targetY + dy * kSubpixels,
                                              c) > other);
        }
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(CensusKernel, census)

} // namespace cv::flowfields
