#pragma once

#include <opencv2/core.hpp>

#include <vector>

namespace cv::flowfields
{

/// The leaves that a set of queries falls into.
struct KdLeaves
{
    /// Row numbers of the points, grouped by leaf.
    std::vector<int> points;
    /// For each query, the part of `points` that is its leaf.
    std::vector<Range> leafOfQuery;
};

/// Sorts Walsh-Hadamard vectors into a kd-tree, splitting at the median of the widest dimension until at most
/// `leafSize` remain, and finds the leaf of each row `queryRows[i]` of `queries`.
///
/// The queries descend while the tree is built, so branches that none of them reaches are never split.
KdLeaves findKdLeaves(const Mat1s& points, const Mat1s& queries, const std::vector<int>& queryRows,
                      int leafSize);

} // namespace cv::flowfields
