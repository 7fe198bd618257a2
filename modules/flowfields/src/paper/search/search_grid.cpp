// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "search_grid.hpp"

#include "../../common/buffers.hpp"
#include "../../common/parallel.hpp"
#include "candidates.hpp"

namespace cv::flowfields {

SearchGrid::SearchGrid(Size frameSize_, int step_)
    : frameSize(frameSize_), step(step_), cells(largeBuffer(gridSize(frameSize, step) + Size(2, 2), CV_32SC4))
{
    static_assert(sizeof(Cell) == sizeof(Vec4i));
    parallelFor(cells.rows, [&](int y) { std::fill_n(cells.ptr<Cell>(y), cells.cols, Cell()); });
}

SearchGrid SearchGrid::handDown(int finerStep, const MatchingCost& cost) const
{
    SearchGrid finer(frameSize, finerStep);
    const int ratio = step / finerStep;
    parallelFor(size().height, [&](int y) {
        AutoBuffer<FlowCandidate> candidates(size().width);
        int count = 0;
        for (int x = 0; x < size().width; ++x)
            if (const Cell& cell = row(y)[x]; cell.isSet())
                candidates[count++] = {finer.row(y * ratio) + x * ratio, x * step, y * step, cell.flow};
        acceptBetter(candidates.data(), count, frameSize, cost, kSeedTime);
    });
    return finer;
}

Field SearchGrid::toField() const
{
    Field field{frameSize, step, Mat2f(size()), Mat1i(size())};
    parallelFor(size().height, [&](int y) {
        for (int x = 0; x < size().width; ++x)
        {
            const Cell& cell = row(y)[x];
            field.flow(y, x) =
                Vec2f(static_cast<float>(cell.flow.u), static_cast<float>(cell.flow.v)) / kSubpixels;
            field.error(y, x) = cell.error;
        }
    });
    return field;
}

} // namespace cv::flowfields
