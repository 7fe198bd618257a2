// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "paper/describe/walsh_hadamard.hpp"
#include "paper/search/seeds.hpp"

#include <numeric>

namespace cv::flowfields {
namespace {

/// The leaf of one query, by sorting.
std::vector<int> leafBySorting(const Mat1b& points, const Mat1b& query, size_t leafSize)
{
    std::vector<int> rows(points.rows);
    std::iota(rows.begin(), rows.end(), 0);
    while (rows.size() > leafSize)
    {
        int widest = 0, width = -1;
        for (int d = 0; d < points.cols; ++d)
        {
            const auto [low, high] = std::minmax_element(
                rows.begin(), rows.end(), [&](int a, int b) { return points(a, d) < points(b, d); });
            if (points(*high, d) - points(*low, d) > width)
                std::tie(widest, width) = std::pair(d, points(*high, d) - points(*low, d));
        }
        std::stable_sort(rows.begin(), rows.end(),
                         [&](int a, int b) { return points(a, widest) < points(b, widest); });
        const auto median = rows.begin() + static_cast<ptrdiff_t>(rows.size() / 2);
        rows = query(widest) < points(*median, widest) ? std::vector<int>(rows.begin(), median)
                                                       : std::vector<int>(median, rows.end());
        std::sort(rows.begin(), rows.end());
    }
    return rows;
}

TEST(KdTree, FindsTheLeavesOfATreeBuiltBySorting)
{
    RNG random(10);
    for (const int count : {1, 8, 9, 100, 1500})
        for (const int levels : {1, 3, 256})
        {
            const int leafSize = count == 100 ? 1 : 8;
            const KdLookup lookup{randomImage({kWalshHadamardStride, count}, CV_8U, random, 0, levels),
                                  randomImage({kWalshHadamardStride, 20}, CV_8U, random, 0, levels),
                                  {19, 0, 3, 4, 5, 11, 12}};
            const KdLeaves leaves = findKdLeaves({lookup}, leafSize)[0];
            for (size_t i = 0; i < lookup.queryRows.size(); ++i)
            {
                const Range leaf = leaves.leafOfQuery[i];
                EXPECT_EQ(
                    std::vector<int>(leaves.points.begin() + leaf.start, leaves.points.begin() + leaf.end),
                    leafBySorting(lookup.points, lookup.queries.row(lookup.queryRows[i]), leafSize))
                    << count << " points of " << levels << " levels";
            }
        }
}

TEST(Seeds, TheBestOfTheLeafIsPlanted)
{
    const Size size(96, 64);
    const Point shift(18, -6);
    const auto [first, second] = shiftedPair(size, shift);
    const MatchingCost distanceToTruth = [&](const Candidate* c, int count, int* errors) {
        for (int i = 0; i < count; ++i)
            errors[i] = cvRound(
                norm(Point(c[i].targetX, c[i].targetY) - (Point(c[i].x, c[i].y) + shift) * kSubpixels));
    };
    for (const int treeStep : {1, 2, 3})
    {
        SearchGrid grid(size, 6);
        plantSeeds(grid, findSeedCandidates(toLab(first), toLab(second), 6, {8, treeStep, 4}).forward,
                   distanceToTruth);
        // An identical patch misses its leaf only where it ties with a median.
        const Mat1f errors = distanceFrom(grid.toField().flow(Rect(1, 2, 11, 8)), Vec2f(18, -6));
        EXPECT_GT(countNonZero(errors == 0), 0.6 * errors.size().area()) << "tree step " << treeStep;
    }
}

} // namespace
} // namespace cv::flowfields
