// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

constexpr int kSiftCells = 4;
constexpr int kSiftOrientations = 8;
/// The values of one row of cells.
constexpr int kSiftRowLength = kSiftCells * kSiftOrientations;
constexpr int kSiftLength = kSiftCells * kSiftRowLength;
/// cv::SIFT clips elements at this share of the norm, and then scales the norm to kSiftNorm.
constexpr float kSiftClip = 0.2f;
constexpr float kSiftNorm = 512.f;

/// The weights with which one of the four cells gathers gradients along an axis.
struct SiftCellFilter
{
    /// The offset of the first weight from the described pixel.
    int first;
    int length;
    const float* weights;
};

/// Filters a row of orientation histograms along x, for each of the four columns of cells.
/// `histograms` points at pixel 0 of a row that is padded with zeros; `sums` receives kSiftRowLength values
/// for each of `count` pixels that lie `step` apart.
using SiftRowKernel = void(const float* histograms, const SiftCellFilter* filters, int count, int step,
                           float* sums);

/// Filters the results of the row kernel along y, and normalises them to `count` descriptors.
/// `rows[dy]` is the result for the row `dy` below the described one, for negative `dy` too.
using SiftColumnKernel = void(const float* const* rows, const SiftCellFilter* filters, int count,
                              uint8_t* descriptors);

} // namespace cv::flowfields
