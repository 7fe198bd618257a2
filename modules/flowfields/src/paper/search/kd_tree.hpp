// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

#include <vector>

namespace cv::flowfields {

/// Walsh-Hadamard vectors, one per row, to sort into a tree and to look up in it.
struct KdLookup
{
    Mat1b points, queries;
    /// The rows of `queries` that are looked up.
    std::vector<int> queryRows;
};

/// The leaves that a set of queries falls into.
struct KdLeaves
{
    /// Row numbers of the points, grouped by leaf.
    std::vector<int> points;
    /// For each query, the part of `points` that is its leaf.
    std::vector<Range> leafOfQuery;
};

/// For each lookup, sorts the points into a kd-tree, splitting at the median of the widest dimension until at
/// most `leafSize` remain, and finds each query's leaf.
///
/// The queries descend while a tree is built, so branches that none of them reaches are never split. The
/// trees are built together, because one thread alone splits a root.
std::vector<KdLeaves> findKdLeaves(const std::vector<KdLookup>& lookups, int leafSize);

} // namespace cv::flowfields
