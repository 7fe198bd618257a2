// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The compact descriptor: 32 bytes a pixel, which one instruction compares.
//
// Seven cells, the pixel's own and a hexagon around it, each hold the smoothed gradient of lightness along
// four axes. Their signed square roots are taken, which keeps one strong edge from deciding the match, and
// are scaled to a common norm. The last four bytes hold the colour.
#pragma once

#include "../../frame/warp_kernel.hpp"

namespace cv::flowfields {

constexpr int kCompactLength = 32, kCompactCells = 7, kCompactAxes = 4;
/// The x and y of each cell.
constexpr int kCompactOffsets[kCompactCells][2] = {{0, 0},   {2, 0},  {-2, 0}, {1, 2},
                                                   {-1, -2}, {-1, 2}, {1, -2}};
constexpr int kCompactReach = 2;
/// The norm of the 28 gradient values where there is contrast. A larger one would drown the colour, which is
/// all that a plain, blurred limb has.
constexpr float kCompactNorm = 110.f;
/// Added to the sum of the gradients, in units of lightness a pixel, so that noise is not scaled up in full.
constexpr float kCompactSoftness = 8.f;
/// Levels per unit of L, which has two bytes, and of a and b.
constexpr float kCompactLightnessGain = 2.f, kCompactChromaGain = 6.f;

/// Some rows of an image to describe.
struct CompactBand
{
    LabPixels image;
    int firstRow, rows;
    /// Of the band's first pixel. Rows are padded to a multiple of 16 pixels, and `stride` pixels apart.
    uint8_t* descriptors;
    /// Receives each pixel's bucket in a hash table. Small changes of the image leave it alone: it depends
    /// on the
    /// signs of each cell's gradient along x and y, on which of the two is larger, and on the chroma.
    int* buckets;
    /// A power of two, up to 2^21.
    int bucketCount;
    ptrdiff_t stride;
    /// kCompactScratchRows rows of `scratchStride` values, which is at least the width plus 32.
    float* scratch;
    ptrdiff_t scratchStride;
};

constexpr int kCompactScratchRows = 3 + 4 * kCompactAxes + 5 * (kCompactAxes + 2);

using CompactKernel = void(const CompactBand& band);

} // namespace cv::flowfields
