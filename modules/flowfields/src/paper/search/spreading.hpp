// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/hash.hpp"
#include "schedule.hpp"
#include "search_grid.hpp"

namespace cv::flowfields {

/// One field's part in the spreading of a scale.
struct SpreadingTask
{
    SearchGrid* grid;
    MatchingCost cost;
    /// Decides the random offsets.
    uint32_t randomSeed;
};

/// Alternates propagation and random search on grids of one size, as the scale says.
///
/// A pass visits the cells from one corner to the opposite one and lets each try the flows of the two
/// neighbours visited before it, so that a flow can cross a whole quadrant at once. A neighbour wins a tie,
/// which carries motion into areas without texture, but tries each flow only once. Of two neighbours that
/// tie, the horizontal one wins, as in the paper. The passes go right and down, left and up, left and down,
/// right and up, and repeat. The result is that of visiting the cells one by one, on any number of threads.
void spread(const std::vector<SpreadingTask>& tasks, const Scale& scale);

/// The offsets of a random search: along each axis, a multiple of the resolution within the radius.
class RandomOffsets
{
public:
    /// `radius` is in pixels and `resolution` in subpixels. A radius below the resolution replaces it.
    RandomOffsets(float radius, int resolution)
        : unit(std::clamp(cvRound(radius * kSubpixels), 1, resolution)),
          reach(cvRound(radius * kSubpixels) / unit)
    {
    }

    static uint32_t rowSeed(uint32_t randomSeed, int pass, int y)
    {
        return hashCombine(hashCombine(randomSeed, pass), y);
    }

    Shift at(uint32_t seedOfRow, int x) const
    {
        const uint32_t bits = hashCombine(seedOfRow, x);
        return {uniform(bits & 0xFFFF), uniform(bits >> 16)};
    }

private:
    int uniform(int64_t sixteenBits) const
    {
        return (static_cast<int>(sixteenBits * (2 * reach + 1) >> 16) - reach) * unit;
    }

    int unit, reach;
};

} // namespace cv::flowfields
