// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/subpixel.hpp"

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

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
    /// The distance between samples, in pixels.
    int step;
};

/// The squared L2 distance between the descriptors at the two ends of each candidate, both interpolated
/// bilinearly and rounded down to bytes. The two grids have the same geometry.
using DescriptorKernel = void(const DescriptorGrid& source, const DescriptorGrid& target,
                              const Candidate* candidates, int count, int* errors);

/// A position in the frame as one on an axis of the grid, in 1 / kSubpixels of a sample. Positions beyond the
/// outermost samples take their descriptor.
static inline int gridPosition(const DescriptorGrid& grid, int subpixels, int samples)
{
    const int last = (samples - 1) * kSubpixels,
              position = (subpixels - grid.origin + grid.step / 2) / grid.step;
    return position < 0 ? 0 : position > last ? last : position;
}

} // namespace cv::flowfields
