#include "kd_tree.hpp"

#include "../common/intrinsics.hpp"
#include "../common/parallel.hpp"
#include "../features/walsh_hadamard.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace cv::flowfields
{
namespace
{

/// A branch of the tree: a part of the points and the part of the queries that reaches them.
struct Node
{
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
Median selectKey(const short* keys, int count, int rank, int low, int high)
{
    constexpr int kMaxBins = 256;
    const int bins = count < 64 ? 16 : count < 512 ? 64 : kMaxBins;
    std::array<int, kMaxBins + 1> histogram;
    int below = 0;
    while (low < high)
    {
        int shift = 0;
        while ((high - low) >> shift >= bins)
            ++shift;
        std::fill_n(histogram.begin(), bins + 1, 0);
        for (int i = 0; i < count; ++i)
            ++histogram[std::min<unsigned>(static_cast<unsigned>(keys[i] - low) >> shift, bins)];
        int bin = 0;
        for (; below + histogram[bin] <= rank; ++bin)
            below += histogram[bin];
        low += bin << shift;
        high = low + (1 << shift) - 1;
    }
    return {low, below};
}

class TreeBuilder
{
public:
    TreeBuilder(const Mat1s& points_, const Mat1s& queries_, const std::vector<int>& queryRows_, int leafSize_)
        : points(points_), queries(queries_), queryRows(queryRows_), leafSize(leafSize_),
          queryOrder(queryRows.size()), keys(points.rows), spare(points.rows)
    {
        leaves.points.resize(points.rows);
        leaves.leafOfQuery.resize(queryRows.size());
        std::iota(leaves.points.begin(), leaves.points.end(), 0);
        std::iota(queryOrder.begin(), queryOrder.end(), 0);
    }

    KdLeaves build() &&
    {
        // Level by level until there are enough branches to keep all threads busy.
        constexpr size_t kBranches = 64;
        std::vector<Node> level = {{Range(0, points.rows), Range(0, static_cast<int>(queryRows.size()))}};
        while (level.size() < kBranches && level.front().points.size() > leafSize)
        {
            std::vector<Node> next(2 * level.size());
            parallelFor(static_cast<int>(level.size()),
                        [&](size_t i) { std::tie(next[2 * i], next[2 * i + 1]) = split(level[i]); });
            level = std::move(next);
        }
        parallelFor(static_cast<int>(level.size()), [&](int i) { descend(level[i]); });
        return std::move(leaves);
    }

private:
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
        int *rows = &leaves.points[start], *upperRows = &spare[start];
        short* key = &keys[start];
        const Spread spread = widestDimension(rows, count);
        const short* column = points[0] + spread.dimension;
        for (int i = 0; i < count; ++i)
            key[i] = column[static_cast<ptrdiff_t>(rows[i]) * kWalshHadamardStride];
        const Median median = selectKey(key, count, half, spread.low, spread.high);

        // A stable partition keeps the rows ascending, which the cache likes. Ties fill the lower half up.
        int lower = 0, upper = 0, ties = half - median.below;
        for (int i = 0; i < count; ++i)
        {
            const int row = rows[i];
            ties -= key[i] == median.value;
            const int isLower = key[i] < median.value + (ties >= 0);
            rows[lower] = row;
            upperRows[upper] = row;
            lower += isLower;
            upper += 1 - isLower;
        }
        std::copy_n(upperRows, upper, rows + lower);

        const auto first = queryOrder.begin();
        const auto isLower = [&](int query) { return queries(queryRows[query], spread.dimension) < median.value; };
        const auto middle = static_cast<int>(
            std::partition(first + node.queries.start, first + node.queries.end, isLower) - first);
        return {{Range(start, start + half), Range(node.queries.start, middle)},
                {Range(start + half, node.points.end), Range(middle, node.queries.end)}};
    }

    Spread widestDimension(const int* rows, int count) const
    {
        constexpr int kVectors = kWalshHadamardStride / 8;
        std::array<v_int16x8, kVectors> lows, highs;
        lows.fill(v_setall_s16(SHRT_MAX));
        highs.fill(v_setall_s16(SHRT_MIN));
        const short* first = points[0];
        for (int i = 0; i < count; ++i)
            for (int part = 0; part < kVectors; ++part)
            {
                const v_int16x8 values =
                    v_load(first + static_cast<ptrdiff_t>(rows[i]) * kWalshHadamardStride + 8 * part);
                lows[part] = v_min(lows[part], values);
                highs[part] = v_max(highs[part], values);
            }
        std::array<short, kWalshHadamardStride> low, high;
        for (int part = 0; part < kVectors; ++part)
        {
            v_store(&low[8 * part], lows[part]);
            v_store(&high[8 * part], highs[part]);
        }
        // The first of the widest dimensions, without a branch.
        int best = 0;
        for (int d = 0; d < kWalshHadamardStride; ++d)
            best = std::max(best, (high[d] - low[d] + 1) * kWalshHadamardStride - 1 - d);
        const int dimension = kWalshHadamardStride - 1 - best % kWalshHadamardStride;
        return {dimension, low[dimension], high[dimension]};
    }

    const Mat1s &points, &queries;
    const std::vector<int>& queryRows;
    const int leafSize;
    KdLeaves leaves;
    std::vector<int> queryOrder;
    /// Work space; each node uses the part that corresponds to its points.
    std::vector<short> keys;
    std::vector<int> spare;
};

} // namespace

KdLeaves findKdLeaves(const Mat1s& points, const Mat1s& queries, const std::vector<int>& queryRows,
                      int leafSize)
{
    CV_Assert(!points.empty() && points.isContinuous() && points.cols == kWalshHadamardStride && leafSize > 0);
    return TreeBuilder(points, queries, queryRows, leafSize).build();
}

} // namespace cv::flowfields
