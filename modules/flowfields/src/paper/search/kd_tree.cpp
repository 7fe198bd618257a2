// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "kd_tree.hpp"

#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"
#include "../../common/prefetch.hpp"
#include "../describe/walsh_hadamard.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <numeric>

namespace cv::flowfields {
namespace {

constexpr int kLookAhead = 48;

class TreeBuilder;

/// A branch of a tree: a part of the points and the part of the queries that reaches them.
struct Node
{
    TreeBuilder* tree;
    Range points, queries;
};

struct Spread
{
    int dimension, low, high;
};

struct Median
{
    int value;
    /// The number of keys below `value`.
    int below;
};

/// The key of the given rank, by counting: std::nth_element takes several times as long, because its
/// branches cannot be predicted.
Median selectKey(const uchar* keys, int count, int rank, const Spread& spread)
{
    std::array<int, 256> histogram;
    std::fill(&histogram[spread.low], &histogram[spread.high] + 1, 0);
    for (int i = 0; i < count; ++i)
        ++histogram[keys[i]];
    Median median{spread.low, 0};
    for (; median.below + histogram[median.value] <= rank; ++median.value)
        median.below += histogram[median.value];
    return median;
}

class TreeBuilder
{
public:
    TreeBuilder(const KdLookup& lookup, int leafSize_, KdLeaves& leaves_)
        : points(lookup.points), queries(lookup.queries), queryRows(lookup.queryRows), leafSize(leafSize_),
          leaves(leaves_), queryOrder(queryRows.size()), keys(points.rows, 1), spare(points.rows, 1)
    {
        CV_Assert(!points.empty() && points.isContinuous() && points.cols == kWalshHadamardStride);
        leaves.points.resize(points.rows);
        leaves.leafOfQuery.resize(queryRows.size());
        std::iota(leaves.points.begin(), leaves.points.end(), 0);
        std::iota(queryOrder.begin(), queryOrder.end(), 0);
    }

    Node root() { return {this, Range(0, points.rows), Range(0, static_cast<int>(queryRows.size()))}; }

    void descend(const Node& node)
    {
        if (node.queries.empty())
            return;
        if (node.points.size() <= leafSize)
        {
            for (int i = node.queries.start; i < node.queries.end; ++i)
                leaves.leafOfQuery[queryOrder[i]] = node.points;
            return;
        }
        const auto [lower, upper] = split(node);
        descend(lower);
        descend(upper);
    }

    /// The lower half gets the smaller share of an odd number of points.
    std::pair<Node, Node> split(const Node& node)
    {
        const int start = node.points.start, count = node.points.size(), half = count / 2;
        int *rows = &leaves.points[start], *upperRows = spare[start];
        uchar* key = keys[start];
        const Spread spread = widestDimension(rows, count);
        const uchar* column = points[0] + spread.dimension;
        // Backwards, because the last points are still in the cache.
        for (int i = count - 1; i >= 0; --i)
        {
            prefetch(column,
                     static_cast<ptrdiff_t>(rows[std::max(i - kLookAhead, 0)]) * kWalshHadamardStride);
            key[i] = column[static_cast<ptrdiff_t>(rows[i]) * kWalshHadamardStride];
        }
        const Median median = selectKey(key, count, half, spread);

        // A stable partition keeps the rows ascending, which the cache likes. Ties fill the lower half up.
        int lower = 0, upper = 0, ties = half - median.below;
        for (int i = 0; i < count; ++i)
        {
            const int row = rows[i], value = key[i];
            ties -= value == median.value;
            const int isLower = value < median.value + (ties >= 0);
            rows[lower] = row;
            upperRows[upper] = row;
            lower += isLower;
            upper += 1 - isLower;
        }
        std::copy_n(upperRows, upper, rows + lower);

        const auto first = queryOrder.begin();
        const auto isLower = [&](int query) {
            return queries(queryRows[query], spread.dimension) < median.value;
        };
        const auto middle = static_cast<int>(
            std::partition(first + node.queries.start, first + node.queries.end, isLower) - first);
        return {{this, Range(start, start + half), Range(node.queries.start, middle)},
                {this, Range(start + half, node.points.end), Range(middle, node.queries.end)}};
    }

private:
    Spread widestDimension(const int* rows, int count) const
    {
        v_uint8x16 lowFront = v_setall_u8(255), lowBack = lowFront, highFront = v_setzero_u8(),
                   highBack = highFront;
        const uchar* first = points[0];
        for (int i = 0; i < count; ++i)
        {
            prefetch(first, static_cast<ptrdiff_t>(rows[std::min(i + kLookAhead, count - 1)]) *
                                kWalshHadamardStride);
            const uchar* point = first + static_cast<ptrdiff_t>(rows[i]) * kWalshHadamardStride;
            const v_uint8x16 front = v_load(point), back = v_load(point + 16);
            lowFront = v_min(lowFront, front);
            lowBack = v_min(lowBack, back);
            highFront = v_max(highFront, front);
            highBack = v_max(highBack, back);
        }
        std::array<uchar, kWalshHadamardStride> low, width;
        v_store(low.data(), lowFront);
        v_store(&low[16], lowBack);
        v_store(width.data(), v_sub(highFront, lowFront));
        v_store(&width[16], v_sub(highBack, lowBack));
        // The first of the widest dimensions, without a branch.
        short best = 0;
        for (short d = 0; d < kWalshHadamardStride; ++d)
            best = std::max(best, static_cast<short>((width[d] + 1) * kWalshHadamardStride - 1 - d));
        const int dimension = kWalshHadamardStride - 1 - best % kWalshHadamardStride;
        return {dimension, low[dimension], low[dimension] + width[dimension]};
    }

    const Mat1b &points, &queries;
    const std::vector<int>& queryRows;
    const int leafSize;
    KdLeaves& leaves;
    std::vector<int> queryOrder;
    /// Work space; each node uses the part that corresponds to its points.
    Mat1b keys;
    Mat1i spare;
};

} // namespace

std::vector<KdLeaves> findKdLeaves(const std::vector<KdLookup>& lookups, int leafSize)
{
    std::vector<KdLeaves> leaves(lookups.size());
    std::deque<TreeBuilder> trees;
    std::vector<Node> level;
    for (size_t i = 0; i < lookups.size(); ++i)
        level.push_back(trees.emplace_back(lookups[i], leafSize, leaves[i]).root());

    // Level by level until there are enough branches to keep all threads busy.
    constexpr size_t kBranches = 64;
    const auto canSplit = [&](const Node& node) { return node.points.size() > leafSize; };
    while (!level.empty() && level.size() < kBranches && std::all_of(level.begin(), level.end(), canSplit))
    {
        std::vector<Node> next(2 * level.size());
        parallelFor(static_cast<int>(level.size()), [&](size_t i) {
            std::tie(next[2 * i], next[2 * i + 1]) = level[i].tree->split(level[i]);
        });
        level = std::move(next);
    }
    parallelFor(static_cast<int>(level.size()), [&](int i) { level[i].tree->descend(level[i]); });
    return leaves;
}

} // namespace cv::flowfields
