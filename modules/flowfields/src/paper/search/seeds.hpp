// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "kd_tree.hpp"
#include "search_grid.hpp"

namespace cv::flowfields {

struct SeedOptions
{
    /// The most points in a leaf of the kd-tree (l). More find more right seeds, and more resistant outliers.
    int leafSize = 8;
    /// The tree holds every n-th pixel of every n-th row.
    int treeStep = 1;
    /// The radius of the patches that the Walsh-Hadamard vectors describe, in pixels.
    int patchRadius = 4;
};

/// For each cell of a grid, the pixels of the other frame that look most like it.
struct SeedCandidates
{
    /// The queries are the cells, and the points are every `treeStep`-th pixel, both in scan order.
    KdLeaves leaves;
    int gridStep = 1, treeStep = 1;
};

struct SeedPair
{
    SeedCandidates forward, backward;
};

/// Looks up every `gridStep`-th pixel of each frame in a kd-tree of the other's Walsh-Hadamard vectors.
SeedPair findSeedCandidates(const Mat4w& firstLab, const Mat4w& secondLab, int gridStep,
                            const SeedOptions& options);

/// Gives each cell the best of its candidates. The grid's step is a multiple of theirs. Zero flow is a
/// candidate too and wins ties, because in a flat or periodic image the tree returns an arbitrary one of
/// many perfect matches.
void plantSeeds(SearchGrid& grid, const SeedCandidates& seeds, const MatchingCost& cost);

/// Candidates each cell the flow of its pixel in `hints`, unless that is NaN or leaves the frame. A hint wins
/// a tie.
void plantHints(SearchGrid& grid, const Mat2f& hints, const MatchingCost& cost);

/// Hints for the backward field: the opposite of each hint at its target, and NaN elsewhere.
Mat2f reversedHints(const Mat2f& hints);

} // namespace cv::flowfields
