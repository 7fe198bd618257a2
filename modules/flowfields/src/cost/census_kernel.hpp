#pragma once

#include "../common/subpixel.hpp"

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

/// The kernels read up to this many values past the end of a patch's row.
constexpr int kCensusOverread = 32;

/// A padded image of 15-bit Lab colours whose columns are sorted by x modulo the scale, so that the samples
/// of a row of a subsampled patch are adjacent.
struct CensusImage
{
    /// Column 0 of the layout in row 0 of the frame. Rows above it have negative offsets.
    const uint16_t* values;
    ptrdiff_t rowStride;
    /// Where the colour of column x starts within a row, for negative x too.
    const int* columnOffsets;
    /// The distance between the samples of a patch, in pixels.
    int scale;
};

/// Counts, for each candidate, the samples and channels that are above the centre in only one of the two
/// patches. The target patch is interpolated bilinearly.
using CensusKernel = void(const CensusImage& source, const CensusImage& target, int radius,
                          const Candidate* candidates, int count, int* errors);

/// Brings bilinear weights to 1 / 65536. They stay below one, since whole pixels are not interpolated.
constexpr int kCensusWeightShift = 16 - 2 * kSubpixelBits;

} // namespace cv::flowfields
