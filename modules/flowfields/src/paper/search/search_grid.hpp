// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"
#include "../cost/matching_cost.hpp"

#include <climits>
#include <cstring>

namespace cv::flowfields {

/// A flow in subpixels.
struct Shift
{
    int u, v;

    /// Both components in one word, to compare them at once.
    uint64_t bits() const
    {
        uint64_t word = 0;
        std::memcpy(&word, this, sizeof word);
        return word;
    }
};

/// The best correspondence found so far for one pixel.
struct Cell
{
    /// No candidate has this flow or this error.
    static constexpr int kUnset = INT_MAX;

    Shift flow = {kUnset, kUnset};
    int error = kUnset;
    /// When the flow last changed, on the clock of the current scale's spreading. 0 while it has none.
    int changedAt = 0;

    bool isSet() const { return changedAt > 0; }
};

/// A field while it is searched: a cell for every `step`-th pixel of every `step`-th row.
class SearchGrid
{
public:
    /// No cell has a flow yet.
    SearchGrid(Size frameSize, int step);

    /// A grid of the same or a finer step, in which the pixels of this one keep their flow. Their errors are
    /// those of the new scale's cost.
    SearchGrid handDown(int finerStep, const MatchingCost& cost) const;

    Field toField() const;

    /// The grid has a border of unset cells, at x or y of -1 and of its size.
    Cell* row(int y) { return cells.ptr<Cell>(y + 1) + 1; }
    const Cell* row(int y) const { return cells.ptr<Cell>(y + 1) + 1; }
    ptrdiff_t rowStride() const { return cells.cols; }
    Size size() const { return {cells.cols - 2, cells.rows - 2}; }

    Size frameSize;
    int step;

private:
    Mat cells;
};

/// The time of the flows that a scale starts from.
constexpr int kSeedTime = 1;

} // namespace cv::flowfields
