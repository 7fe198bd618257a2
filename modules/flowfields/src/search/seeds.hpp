#pragma once

#include "../options.hpp"
#include "search_grid.hpp"

namespace cv::flowfields
{

/// For each cell of a grid, the pixels of the other frame that look most like it.
struct SeedCandidates
{
    /// The positions of all cells' candidates, in scan order of the cells.
    std::vector<Point> targets;
    /// Cell i owns the targets from `starts[i]` to `starts[i + 1]`.
    std::vector<size_t> starts;
};

struct SeedPair
{
    SeedCandidates forward, backward;
};

/// Looks up every `gridStep`-th pixel of each frame in a kd-tree of the other's Walsh-Hadamard vectors.
SeedPair findSeedCandidates(const Mat3w& firstLab, const Mat3w& secondLab, int gridStep,
                            const SeedOptions& options);

/// Gives each cell the best of its candidates. No motion is a candidate too and wins ties, because in a
/// flat or periodic picture the tree returns an arbitrary one of many perfect matches.
void plantSeeds(SearchGrid& grid, const SeedCandidates& seeds, const MatchingCost& cost);

} // namespace cv::flowfields
