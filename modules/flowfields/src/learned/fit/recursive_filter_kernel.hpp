// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Every cell gets the affine flow that fits all matches best, each weighted by its own weight times the links
// on the way to it. The sums that such a fit needs are its moments, and a filter pass along a line of cells
// gives each of them the sums over the whole line, in two steps a cell.
#pragma once

#include <cstddef>

namespace cv::flowfields {

/// The weighted sums of 1, x, y, their products, the flow (u, v), and its products with x and y. Positions
/// count cells from the one that holds the sums, which keeps them exact in frames of any size.
enum Moment
{
    kSum1,
    kSumU,
    kSumV,
    kSumX,
    kSumXX,
    kSumXU,
    kSumXV,
    kSumY,
    kSumYY,
    kSumYU,
    kSumYV,
    kSumXY,
    kMoments
};

constexpr int kFilterLines = 16;

/// Up to kFilterLines rows, or columns, of two PlaneStacks.
struct FilterLines
{
    /// Of the first line's first cell.
    float* moments;
    /// How strongly each cell is linked to the next on its line, from 0 to 1.
    const float* links;
    ptrdiff_t planeStride, momentRowStride, linkRowStride;
    bool areRows;
    int lines, length;
    /// kFilterScratch values for each cell of a line, and for 8 more.
    float* scratch;
};

constexpr int kFilterScratch = (2 * kMoments + 1) * kFilterLines;

using RecursiveFilterKernel = void(const FilterLines& lines);

/// A flow that is only a few times this long, in pixels, is too short to give a direction.
constexpr float kShortFlow = 2.f;
/// The most by which a cell's magnification may differ from that of its matches.
constexpr float kMostZoomChange = 0.3f;

/// Writes three rows: the u and v of each cell's affine flow at the cell itself, and the sum of the weights.
/// `ridge` is added to the variance of the positions, which flattens slopes that few matches support.
/// An affine flow falls short on a road that leaves the frame, so `perspective` times the curvature that the
/// slopes imply for an approaching plane is added.
using SolveKernel = void(const float* moments, const float* ridge, const float* perspective,
                         ptrdiff_t planeStride, int count, float* out);

} // namespace cv::flowfields
