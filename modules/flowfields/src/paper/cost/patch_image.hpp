// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/subpixel.hpp"

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

/// The kernels read up to this many values past the end of a patch's row.
constexpr int kPatchOverread = 32;

/// A padded image of 15-bit values whose columns are sorted by x modulo the scale, so that the samples of a
/// row of a subsampled patch are adjacent.
struct PatchImage
{
    /// Column 0 of the layout in row 0 of the frame. Rows above it have negative offsets.
    const uint16_t* values;
    ptrdiff_t rowStride;
    /// Where the values of column x start within a row, for negative x too.
    const int* columnOffsets;
    /// The distance between the samples of a patch, in pixels.
    int scale;
    int channels;
};

/// Compares the patches at the two ends of each candidate. The target patch is interpolated bilinearly.
using PatchKernel = void(const PatchImage& source, const PatchImage& target, int radius,
                         const Candidate* candidates, int count, int* errors);

/// Brings bilinear weights to 1 / 65536. They stay below one, since whole pixels are not interpolated.
constexpr int kPatchWeightShift = 16 - 2 * kSubpixelBits;

/// The patch distance drops this many bits of each difference, so that the largest patch's sum fits an int.
constexpr int kPatchDistanceShift = 5;

/// The kernels' interpolation, for their plain references.
int sampleOf(const PatchImage& image, int subpixelX, int subpixelY, int channel);

} // namespace cv::flowfields
