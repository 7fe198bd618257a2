#pragma once

#include "../common/subpixel.hpp"

#include <cstddef>
#include <cstdint>

namespace cv::flowfields
{

/// Descriptors of bytes on a regular grid over the frame.
struct DescriptorGrid
{
    const uint8_t* values;
    ptrdiff_t rowStride;
    int width, height;
    /// Bytes in a descriptor, a multiple of 64.
    int length;
    /// The position of the first sample along both axes, in subpixels.
    int origin;
    /// 2^32 over the distance between samples, rounded up.
    int64_t inverseStep;
};

/// The squared L2 distance between the descriptors at the two ends of each candidate, both interpolated
/// bilinearly and rounded down to bytes. The two grids have the same geometry.
using DescriptorKernel = void(const DescriptorGrid& source, const DescriptorGrid& target,
                              const Candidate* candidates, int count, int* errors);

/// A position between two samples of a grid's axis.
struct GridPosition
{
    int index;
    /// The weight of the sample after `index`, in 1 / kSubpixels. It is 0 at the last sample.
    int fraction;
};

/// Positions beyond the outermost samples take their descriptor.
static inline GridPosition gridPosition(const DescriptorGrid& grid, int subpixels, int samples)
{
    const int last = (samples - 1) * kSubpixels;
    int position = static_cast<int>(((subpixels - grid.origin) * grid.inverseStep + (int64_t(1) << 31)) >> 32);
    position = position < 0 ? 0 : position;
    position = position > last ? last : position;
    return {position >> kSubpixelBits, position & (kSubpixels - 1)};
}

} // namespace cv::flowfields
