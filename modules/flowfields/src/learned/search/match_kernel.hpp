// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstdint>

namespace cv::flowfields {

/// A row of cells, which are every second pixel of row `y`, and the frame in which they look for a match.
struct CellRow
{
    /// The compact descriptors of the row's first pixel, and of the other frame's first.
    const uint8_t *own, *other;
    /// Of both frames, in pixels.
    int width, height, stride;
    int y, count;
};

/// A whole-pixel flow for each cell of a row: (u + stepU, v + stepV).
struct CandidateRow
{
    const int *u, *v, *stepU, *stepV;
};

/// The best flow of each cell so far, and the sum of its descriptors' absolute differences.
struct BestRow
{
    int *u, *v, *cost;
};

constexpr int kMostCandidateRows = 8;

/// Of two equal things, such as wheels, the far one may happen to lie on a whole pixel, and then costs less
/// than the true match does at half a pixel. So while a cell's cost is below kGoodCost, a candidate that is
/// over twice as long as its flow, plus kFarSlack pixels, must win by kFarMargin. A length is the sum of both
/// components.
constexpr int kGoodCost = 220, kFarSlack = 6, kFarMargin = 100;

/// Each cell takes its candidates in turn, each if it is cheaper than what the cell has. A candidate that
/// leaves the frame is cut short at the border. Rows are padded as those of a PlaneStack are. A candidate may
/// be read from `best`, but only at the cell's own place.
using MatchKernel = void(const CellRow& cells, const CandidateRow* candidates, int candidateCount,
                         const BestRow& best);

} // namespace cv::flowfields
