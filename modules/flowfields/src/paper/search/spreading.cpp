// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "spreading.hpp"

#include "../../common/parallel.hpp"
#include "../../common/prefetch.hpp"
#include "candidates.hpp"

#include <array>

namespace cv::flowfields {
namespace {

/// In cells. The descriptors of a tile fit the second-level cache.
constexpr int kTileWidth = 64, kTileHeight = 16;

/// Pass p stamps cells with 2 p + 2, and the random search after it with 2 p + 3.
int timeOfPass(int pass)
{
    return 2 * pass + 2;
}

struct Pass
{
    /// 1 or -1 along each axis.
    Point direction;
    int time;
    /// The times at which the horizontal and the vertical neighbour last passed on their flows. A cell's
    /// error never rises, so a flow that has not changed since then cannot beat it now.
    int horizontalHeardAt, verticalHeardAt;
};

Point directionOfPass(int pass)
{
    const Point directions[] = {{1, 1}, {-1, -1}, {-1, 1}, {1, -1}};
    return directions[pass % 4];
}

Pass describePass(int index)
{
    Pass pass{directionOfPass(index), timeOfPass(index), 0, 0};
    for (int earlier = std::max(0, index - 4); earlier < index; ++earlier)
    {
        if (directionOfPass(earlier).x == pass.direction.x)
            pass.horizontalHeardAt = timeOfPass(earlier);
        if (directionOfPass(earlier).y == pass.direction.y)
            pass.verticalHeardAt = timeOfPass(earlier);
    }
    return pass;
}

/// `tile` counts cells from the corner where the pass starts. The cells of a diagonal do not depend on each
/// other, so their candidates are evaluated together.
void propagateTile(const SpreadingTask& task, const Pass pass, const Rect tile)
{
    SearchGrid& grid = *task.grid;
    const Point direction = pass.direction, pixelStep = Point(-direction.x, direction.y) * grid.step;
    const Point corner(direction.x > 0 ? 0 : grid.size().width - 1,
                       direction.y > 0 ? 0 : grid.size().height - 1);
    const ptrdiff_t toBeside = -direction.x, toAbove = -direction.y * grid.rowStride();
    std::array<FlowCandidate, 2 * kTileHeight> candidates;
    for (int diagonal = 0; diagonal < tile.width + tile.height - 1; ++diagonal)
    {
        const int firstRow = std::max(0, diagonal - tile.width + 1),
                  endRow = std::min(tile.height, diagonal + 1);
        const Point start =
            corner + Point(direction.x * (tile.x + diagonal - firstRow), direction.y * (tile.y + firstRow));
        Point pixel = start * grid.step;
        Cell* cell = grid.row(start.y) + start.x;
        FlowCandidate* candidate = candidates.data();
        for (int row = firstRow; row < endRow; ++row, cell += toBeside - toAbove, pixel += pixelStep)
        {
            // A diagonal touches more rows at once than the processor's own prefetching can follow.
            prefetch(cell, -8 * toBeside);
            const Cell beside = cell[toBeside], above = cell[toAbove];
            const uint64_t own = cell->flow.bits(), besideFlow = beside.flow.bits(),
                           aboveFlow = above.flow.bits();
            // A candidate that is not needed is overwritten, since a branch on that cannot be predicted.
            // The later candidate wins a tie.
            const bool candidatesBeside = (beside.changedAt > pass.horizontalHeardAt) & (besideFlow != own);
            const bool candidatesAbove =
                (above.changedAt > pass.verticalHeardAt) & (aboveFlow != own) & (aboveFlow != besideFlow);
            *candidate = {cell, pixel.x, pixel.y, above.flow};
            candidate += candidatesAbove;
            *candidate = {cell, pixel.x, pixel.y, beside.flow};
            candidate += candidatesBeside;
        }
        acceptBetter(candidates.data(), static_cast<int>(candidate - candidates.data()), grid.frameSize,
                     task.cost, pass.time, Ties::Accept);
    }
}

/// The cells of a tile, which counts them from the corner where its pass starts.
Rect cellsOfTile(Rect tile, int pass, Size size)
{
    const Point direction = directionOfPass(pass);
    return {direction.x > 0 ? tile.x : size.width - tile.br().x,
            direction.y > 0 ? tile.y : size.height - tile.br().y, tile.width, tile.height};
}

void searchRandomly(const SpreadingTask& task, int pass, const RandomOffsets& offsets, const Rect cells)
{
    const int step = task.grid->step;
    std::array<FlowCandidate, kTileWidth> candidates;
    for (int y = cells.y; y < cells.br().y; ++y)
    {
        const uint32_t rowSeed = RandomOffsets::rowSeed(task.randomSeed, pass, y);
        Cell* row = task.grid->row(y);
        int count = 0;
        for (int x = cells.x; x < cells.br().x; ++x)
            if (row[x].isSet())
            {
                const Shift flow = row[x].flow, offset = offsets.at(rowSeed, x);
                candidates[count] = {row + x, x * step, y * step, {flow.u + offset.u, flow.v + offset.v}};
                count += offset.bits() != 0;
            }
        acceptBetter(candidates.data(), count, task.grid->frameSize, task.cost, timeOfPass(pass) + 1);
    }
}

/// The random search before a pass concerns each cell alone, so it can wait until the pass has come to the
/// tile. Both then find the same descriptors in the cache.
void passOverTile(const SpreadingTask& task, const Scale& scale, int pass, Rect tile)
{
    if (pass > 0 && scale.searchRadii[pass - 1] > 0)
        searchRandomly(task, pass - 1, RandomOffsets(scale.searchRadii[pass - 1], scale.resolution),
                       cellsOfTile(tile, pass, task.grid->size()));
    propagateTile(task, describePass(pass), tile);
}

/// A wavefront: the tiles of one diagonal, of all fields, run at the same time.
void passOverGrids(const std::vector<SpreadingTask>& tasks, const Scale& scale, int pass)
{
    const Size size = tasks.front().grid->size();
    // Small tiles leave more to run at once, and large ones have more whole diagonals.
    const int tileWidth = std::clamp(size.width / std::max(getNumThreads(), 2), kTileHeight, kTileWidth);
    const int tileHeight = size.height * static_cast<int>(tasks.size()) < kTileHeight * getNumThreads()
                               ? kTileHeight / 2
                               : kTileHeight;
    const int columns = divUp(size.width, tileWidth), rows = divUp(size.height, tileHeight);
    for (int diagonal = 0; diagonal < columns + rows - 1; ++diagonal)
    {
        const int firstRow = std::max(0, diagonal - columns + 1),
                  count = std::min(rows, diagonal + 1) - firstRow;
        parallelFor(count * static_cast<int>(tasks.size()), [&](int job) {
            const int row = firstRow + job % count;
            const Rect tile((diagonal - row) * tileWidth, row * tileHeight, tileWidth, tileHeight);
            passOverTile(tasks[job / count], scale, pass, tile & Rect(Point(), size));
        });
    }
}

} // namespace

void spread(const std::vector<SpreadingTask>& tasks, const Scale& scale)
{
    for (int pass = 0; pass < static_cast<int>(scale.searchRadii.size()); ++pass)
        passOverGrids(tasks, scale, pass);
}

} // namespace cv::flowfields
