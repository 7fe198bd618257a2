// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "paper/filter/gaps.hpp"
#include "paper/filter/median.hpp"
#include "paper/filter/regions.hpp"
#include "paper/filter/sparsify.hpp"

namespace cv::flowfields {
namespace {

Field uniformField(Size frame, int step, const Vec2f& flow)
{
    return {frame, step, Mat2f(gridSize(frame, step), flow), Mat1i()};
}

TEST(Consistency, EveryBackwardFieldMustLeadBack)
{
    const Size size(20, 10);
    const Field forward = uniformField(size, 1, {4, 1});
    Field first = uniformField(size, 1, {-4, -1}), second = uniformField(size, 1, {-4, -1});
    first.flow(3, 9) = {-4, 1.5f};
    first.flow(6, 6) = {-3, -1};
    second.flow(6, 6) = {-4, 0.5f};
    second.flow(8, 12) = {9, 9};

    Mat1b expected(size, 0);
    expected(Rect(0, 0, 16, 9)) = 255;
    expected(2, 5) = 0;
    EXPECT_TRUE(identical(checkConsistency(forward, {first}, {1, 2.f}).valid, expected));
    expected(7, 8) = 0;
    const Survivors twoWay = checkConsistency(forward, {first, second}, {2, 2.f});
    EXPECT_TRUE(identical(twoWay.valid, expected));
    EXPECT_FLOAT_EQ(twoWay.roundTripError(5, 2), 2.5f);
}

/// Labels every region in full, by relaxation.
Mat1b regionFilterByLabelling(const Field& field, const RegionFilterOptions& options, const Mat1b& valid)
{
    std::vector<std::pair<Point, Point>> links;
    Mat1i labels(valid.size());
    for (int y = 0; y < valid.rows; ++y)
        for (int x = 0; x < valid.cols; ++x)
        {
            labels(y, x) = y * valid.cols + x;
            for (const Point other : {Point(x + 1, y), Point(x - 1, y), Point(x, y + 1), Point(x, y - 1)})
                if (valid(y, x) && Rect({}, valid.size()).contains(other) &&
                    norm(field.flow(y, x) - field.flow(other)) < options.maxFlowStep)
                    links.emplace_back(Point(x, y), other);
        }
    for (bool changed = true; std::exchange(changed, false);)
        for (const auto& [a, b] : links)
            if (valid(b) && labels(b) < labels(a))
                std::tie(labels(a), changed) = std::pair(labels(b), true);
    std::vector<int> area(valid.total()), touches(valid.total());
    for (const int label : labels)
        area[label] += field.step * field.step;
    for (const auto& [a, b] : links)
        touches[labels(a)] |= !valid(b);
    Mat1b result = valid.clone();
    for (int i = 0; i < valid.size().area(); ++i)
        if (area[labels(i)] < options.minRegionSize && (touches[labels(i)] || options.dropAll))
            result(i) = 0;
    return result;
}

TEST(RegionFilter, AgreesWithFullLabelling)
{
    RNG random(12);
    int removed = 0;
    for (int trial = 0; trial < 40; ++trial)
    {
        Field field = uniformField({random.uniform(1, 50), random.uniform(1, 150)}, 1 + trial % 2, {});
        field.flow = randomImage(field.flow.size(), CV_32FC2, random, 0, random.uniform(3, 9));
        const RegionFilterOptions options{random.uniform(0, 80), 3.f, trial % 5 == 0};
        Mat1b valid = randomImage(field.flow.size(), CV_8U, random) > random.uniform(5, 90);
        const Mat1b expected = regionFilterByLabelling(field, options, valid);
        removed += countNonZero(valid != expected);
        removeSmallRegions(field, options, valid);
        ASSERT_TRUE(identical(valid, expected)) << "trial " << trial;
    }
    EXPECT_GT(removed, 1000);
}

TEST(WeightedMedian, MinimisesTheWeightedDistance)
{
    RNG random(13);
    Field field = uniformField({13, 9}, 1, {});
    randomImage(field.flow.size(), CV_32SC2, random, -4, 5).convertTo(field.flow, CV_32F);
    field.error = randomImage(field.flow.size(), CV_32S, random, 0, 900);
    const double meanError = mean(field.error)[0];
    const Mat2f median = weightedMedian(field, 2);
    for (int i = 0; i < 2 * median.size().area(); ++i)
    {
        const int x = i / 2 % median.cols, y = i / 2 / median.cols, c = i % 2;
        const auto distanceFromAll = [&](double value) {
            double sum = 0;
            for (int row = std::max(y - 2, 0); row <= std::min(y + 2, median.rows - 1); ++row)
                for (int column = std::max(x - 2, 0); column <= std::min(x + 2, median.cols - 1); ++column)
                    sum += std::abs(field.flow(row, column)[c] - value) /
                           std::pow(field.error(row, column) + meanError / 10, 2);
            return sum;
        };
        for (int other = -4; other <= 4; ++other)
            ASSERT_LE(distanceFromAll(median(y, x)[c]), distanceFromAll(other) * 1.0001) << Point(x, y);
    }
}

TEST(Gaps, OnlyEmptyCellsTakeOtherMatches)
{
    const Matches fine{{{1, 1}, {9, 9}}, {{2, 1}, {9, 8}}},
        coarse{{{6, 6}, {8, 0}, {14, 10}}, {{0, 0}, {7, 0}, {0, 0}}};
    const Matches filled = withGapsFilled(fine, coarse, {15, 12}, 8);
    EXPECT_EQ(filled.from, std::vector<Point2f>({{1, 1}, {9, 9}, {8, 0}}));
    EXPECT_EQ(filled.to, std::vector<Point2f>({{2, 1}, {9, 8}, {7, 0}}));
    EXPECT_EQ(coverageOf(filled, {15, 12}, 8), 0.75);
}

TEST(Sparsify, KeepsTheMostConsistentOfEnoughSurvivors)
{
    const Field field = uniformField({7, 3}, 1, {0.5f, 0.25f});
    const Survivors survivors{Mat1b({3, 7}, {1, 1, 0, 1, 0, 0, 1, //
                                             1, 0, 0, 1, 0, 0, 1, //
                                             0, 0, 1, 1, 0, 0, 0}),
                              Mat1f({3, 7}, {4, 3, 0, 1, 1, 1, 2, //
                                             5, 0, 0, 1, 1, 1, 1, //
                                             0, 0, 2, 1, 1, 1, 0})};
    const Matches matches = sparsify(field, survivors, {3, 4});
    EXPECT_EQ(matches.from, std::vector<Point2f>({{2, 2}, {6, 1}}));
    EXPECT_EQ(matches.to, std::vector<Point2f>({{2.5f, 2.25f}, {6.5f, 1.25f}}));
    EXPECT_EQ(sparsify(field, survivors, {3, 3}).size(), 3);
    EXPECT_EQ(sparsify(field, survivors, {3, 100}).size(), 0);
}

TEST(Sparsify, CountsPixelsOnAThinnedField)
{
    const Survivors survivors{Mat1b({2, 4}, {1, 0, 0, 1, 0, 0, 1, 0}),
                              Mat1f({2, 4}, {1, 1, 1, 1, 1, 1, 0, 1})};
    EXPECT_EQ(sparsify(uniformField({8, 4}, 2, {}), survivors, {4, 8}).from, std::vector<Point2f>({{4, 2}}));
}

} // namespace
} // namespace cv::flowfields
