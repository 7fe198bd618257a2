// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "api/presets.hpp"
#include "paper/search/candidates.hpp"
#include "paper/search/spreading.hpp"

namespace cv::flowfields {
namespace {

/// Rough, and without ties between different targets of a pixel.
int ruggedError(const Candidate& c)
{
    const uint32_t noise = hashCombine(hashCombine(hashCombine(c.x, c.y), c.targetX), c.targetY);
    return static_cast<int>(hashCombine(c.targetX - 16 * c.x, c.targetY - 16 * c.y) % 1000 * 500000 +
                            noise % 400000000);
}

void ruggedCost(const Candidate* candidates, int count, int* errors)
{
    std::transform(candidates, candidates + count, errors, ruggedError);
}

/// The paper's algorithm, one pixel after the other and with no shortcut.
void spreadSequentially(Mat_<Point>& flow, Size frame, const Scale& scale, uint32_t seed)
{
    const auto candidate = [&](Point cell, Point shift) {
        const Point pixel = cell * scale.gridStep, target = pixel * kSubpixels + shift;
        return Candidate{pixel.x, pixel.y, std::clamp(target.x, -16, frame.width * 16),
                         std::clamp(target.y, -16, frame.height * 16)};
    };
    const auto tryShift = [&](Point cell, Point shift) {
        if (const Candidate c = candidate(cell, shift);
            ruggedError(c) < ruggedError(candidate(cell, flow(cell))))
            flow(cell) = Point(c.targetX, c.targetY) - Point(c.x, c.y) * kSubpixels;
    };
    const Point directions[] = {{1, 1}, {-1, -1}, {-1, 1}, {1, -1}};
    for (int pass = 0; pass < static_cast<int>(scale.searchRadii.size()); ++pass)
    {
        const Point d = directions[pass % 4];
        for (int j = 0; j < flow.rows; ++j)
            for (int i = 0; i < flow.cols; ++i)
            {
                const Point cell(d.x > 0 ? i : flow.cols - 1 - i, d.y > 0 ? j : flow.rows - 1 - j);
                if (i > 0)
                    tryShift(cell, flow(cell.y, cell.x - d.x));
                if (j > 0)
                    tryShift(cell, flow(cell.y - d.y, cell.x));
            }
        const RandomOffsets offsets(scale.searchRadii[pass], scale.resolution);
        for (int y = 0; y < flow.rows; ++y)
            for (int x = 0; x < flow.cols; ++x)
            {
                const Shift offset = offsets.at(RandomOffsets::rowSeed(seed, pass, y), x);
                tryShift({x, y}, flow(y, x) + Point(offset.u, offset.v));
            }
    }
}

Mat_<Point> subpixelFlow(const SearchGrid& grid)
{
    Mat subpixels;
    grid.toField().flow.convertTo(subpixels, CV_32S, kSubpixels);
    return subpixels;
}

TEST(Spreading, WavefrontGivesTheSequentialResult)
{
    const Size frame(1100, 75);
    const Scale scale{2, 2, 4, {3, 3, 3, 0, 1, 1, 1, 1, 1, 0}};
    for (const int threads : {1, 4, 16})
    {
        const ThreadCount count(threads);
        RNG random(11);
        SearchGrid grid(frame, 2);
        for (int y = 0; y < grid.size().height; ++y)
            for (int x = 0; x < grid.size().width; ++x)
            {
                FlowCandidate candidate{
                    grid.row(y) + x, 2 * x, 2 * y, {random.uniform(-200, 200), random.uniform(-200, 200)}};
                acceptBetter(&candidate, 1, frame, ruggedCost, kSeedTime);
            }
        Mat_<Point> expected = subpixelFlow(grid);
        spreadSequentially(expected, frame, scale, 77);
        spread({{&grid, ruggedCost, 77}}, scale);
        EXPECT_TRUE(identical(subpixelFlow(grid), expected)) << threads << " threads";
    }
}

TEST(Spreading, OneSeedFillsAFlatGridAndTheNextScale)
{
    const MatchingCost flat = [](const Candidate*, int count, int* errors) { std::fill_n(errors, count, 5); };
    SearchGrid grid({90, 70}, 4);
    FlowCandidate seed{grid.row(9) + 11, 44, 36, {3, -5}};
    acceptBetter(&seed, 1, grid.frameSize, flat, kSeedTime);
    spread({{&grid, flat, 0}}, {4, 4, 16, {4, 4, 4, 0}});
    EXPECT_EQ(largest(distanceFrom(grid.toField().flow, Vec2f(3, -5) / kSubpixels)), 0);

    SearchGrid finer = grid.handDown(2, flat);
    EXPECT_TRUE(finer.row(2)[4].isSet() && !finer.row(2)[5].isSet());
    spread({{&finer, flat, 0}}, {2, 2, 4, {0}});
    EXPECT_EQ(largest(distanceFrom(finer.toField().flow, Vec2f(3, -5) / kSubpixels)), 0);
}

TEST(Spreading, TheHorizontalNeighbourWinsATie)
{
    const MatchingCost flat = [](const Candidate*, int count, int* errors) { std::fill_n(errors, count, 5); };
    SearchGrid grid({2, 2}, 1);
    FlowCandidate seeds[] = {{grid.row(0) + 1, 1, 0, {0, 3}}, {grid.row(1), 0, 1, {5, 0}}};
    acceptBetter(seeds, 2, grid.frameSize, flat, kSeedTime);
    spread({{&grid, flat, 0}}, {1, 1, 2, {0}});
    EXPECT_EQ(subpixelFlow(grid)(1, 1), Point(5, 0));
}

TEST(Spreading, RandomOffsetsCoverTheRadiusEvenly)
{
    const RandomOffsets offsets(1.5f, 4);
    std::map<std::pair<int, int>, int> counts;
    for (int y = 0; y < 169; ++y)
        for (int x = 0; x < 400; ++x)
        {
            const Shift offset = offsets.at(RandomOffsets::rowSeed(0, 0, y), x);
            ++counts[{offset.u, offset.v}];
        }
    ASSERT_EQ(counts.size(), 13U * 13U);
    EXPECT_EQ(counts.begin()->first, std::pair(-24, -24));
    EXPECT_EQ(counts.rbegin()->first, std::pair(24, 24));
    for (const auto& entry : counts)
        EXPECT_NEAR(entry.second, 400, 80);
}

std::vector<Scale> scheduleOf(int preset, Size size = {1024, 436})
{
    return scaleSchedule(size, presetOptions(preset, FlowFields::DATA_CENSUS).paper.schedule);
}

TEST(Schedule, PresetsFollowThePaper)
{
    using Radii = std::vector<float>;
    EXPECT_EQ(patchScalesOf(scheduleOf(FlowFields::PRESET_BASIC)), std::vector<int>({1}));
    const std::vector<Scale> original = scheduleOf(FlowFields::PRESET_ORIGINAL);
    EXPECT_EQ(patchScalesOf(original), std::vector<int>({8, 4, 2, 1}));
    EXPECT_EQ(original[0].searchRadii, Radii({8, 8, 8, 0}));

    const std::vector<Scale> plus = scheduleOf(FlowFields::PRESET_PLUS);
    EXPECT_EQ(patchScalesOf(plus), std::vector<int>({8, 6, 4, 3, 2, 1}));
    for (size_t i = 0; i < plus.size(); ++i)
        EXPECT_EQ(plus[i].gridStep, std::vector<int>({8, 4, 4, 2, 2, 1})[i]);
    EXPECT_EQ(plus[3].searchRadii, Radii({6, 6, 6, 0, 3, 3, 3, 3, 3, 3, 3, 0}));
    EXPECT_EQ(plus[5].searchRadii.size(), 12U);

    const std::vector<Scale> fast = scheduleOf(FlowFields::PRESET_PLUS_FAST);
    EXPECT_EQ(fast[2].searchRadii.size(), 12U);
    EXPECT_EQ(fast[3].searchRadii, Radii({1, 1, 1, 0}));

    const std::vector<Scale> x2 = scheduleOf(FlowFields::PRESET_PLUS_FAST_X2);
    EXPECT_EQ(patchScalesOf(x2), std::vector<int>({8, 4, 2}));
    EXPECT_EQ(x2[1].searchRadii.size(), 12U);
    EXPECT_EQ(x2[2].searchRadii, Radii({2, 2, 2, 0}));
}

TEST(Schedule, ScalesFollowThePixelCount)
{
    for (const auto& [size, step] : {std::pair(Size(64, 48), 1),
                                     {{320, 240}, 4},
                                     {{1920, 1080}, 16},
                                     {{3840, 2160}, 32},
                                     {{200000, 2}, 2}})
        EXPECT_EQ(scheduleOf(FlowFields::PRESET_PLUS, size)[0].gridStep, step) << size;
}

} // namespace
} // namespace cv::flowfields
