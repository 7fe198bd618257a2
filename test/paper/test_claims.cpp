// The paper's claims that need no data set.
#include "test_common.hpp"

#include "baselines.hpp"
#include "evaluation/metrics.hpp"
#include "evaluation/scenes.hpp"
#include "experiments.hpp"
#include "paper/cost/scale_costs.hpp"
#include "paper/filter/median.hpp"
#include "paper/search/seeds.hpp"
#include "paper/search/spreading.hpp"

namespace cv::flowfields {
namespace {

using io::TestPair;

PaperOptions withScales(int k)
{
    PaperOptions options = io::conferenceOptions(k);
    options.cost = {4, 3};
    options.seeds.patchRadius = 4;
    return options;
}

/// The percentage of the visible pixels of the raw field that is within 1 px.
double inliersWithScales(const TestPair& pair, int k)
{
    return io::measureErrors(io::rawField(pair, withScales(k)).flow, pair.truth, pair.visible).within1;
}

/// An object that moves over a background, which moves too. Only the object counts as visible.
TestPair objectPair(Size size, const Mat& object, Point place, Point motion)
{
    TestPair pair{{}, {}, Mat2f(size, Vec2f(2, 1)), Mat1b(size, uchar(0))};
    std::tie(pair.first, pair.second) = shiftedPair(size, {2, 1});
    const Rect area(place, object.size());
    object.copyTo(pair.first(area));
    object.copyTo(pair.second(area + motion));
    pair.truth(area) = Vec2f(Vec2i(motion));
    pair.visible(area) = 255;
    return pair;
}

TestPair hardScene()
{
    io::SceneOptions scene;
    scene.size = {320, 200};
    scene.objects = 3;
    scene.shutter = 0.3;
    scene.defocus = 1.2;
    scene.noise = 6;
    return io::generateScene(scene, 5);
}

TEST(AccuracyOfClaims, TwoSeedsSpreadOverTheWholeFrame)
{
    // The object cuts the background in two, and their motions are 52 px apart.
    TestPair pair = objectPair({400, 200}, deadLeaves({100, 200}, 4), {120, 0}, {54, 0});
    pair.visible = 255;
    pair.visible.colRange(220, 272) = 0;
    Mat2f seeds(pair.truth.size(), Vec2f::all(NAN));
    for (const Point seed : {Point(40, 96), Point(168, 96)})
        seeds(seed) = pair.truth(seed);

    const PaperOptions options = withScales(3);
    const DescribedPair frames = io::described(pair, options);
    SearchGrid grid(pair.truth.size(), 8);
    for (const Scale& scale : frames.schedule)
    {
        const MatchingCost cost =
            costsAtScale(frames.firstFeatures, frames.secondFeatures, scale.patchScale, options.cost).forward;
        if (scale.gridStep == 8)
            plantHints(grid, seeds, cost);
        else
            grid = grid.handDown(scale.gridStep, cost);
        spread({{&grid, cost, 1}}, scale);
    }
    // The far side of the background is out of reach of its seed, except through the object.
    const Mat2f flow = grid.toField().flow;
    EXPECT_GT(io::measureErrors(flow.colRange(0, 220), pair.truth.colRange(0, 220)).within1, 90);
    EXPECT_GT(io::measureErrors(flow, pair.truth, pair.visible).within1, 85);
}

TEST(AccuracyOfClaims, TinyFastObjectsSurviveTheScales)
{
    std::map<int, double> mean;
    for (int seed = 0; seed < 6; ++seed)
    {
        const TestPair pair = objectPair({256, 160}, deadLeaves({20, 20}, seed) + Scalar(-60, 0, 90),
                                         {30 + 3 * seed, 40 + 5 * seed}, {150, 45});
        for (const int k : {0, 3})
            mean[k] += inliersWithScales(pair, k) / 6;
    }
    EXPECT_GT(mean[3], 50);
    EXPECT_GT(mean[3], 0.8 * mean[0]);
}

TEST(AccuracyOfClaims, ScalesMatchRepetitiveAndTexturelessSquares)
{
    const Rect area(12, 14, 56, 56);
    const auto onWhite = [&](const Mat& square) {
        TestPair pair{Mat(95, 95, CV_8UC3, Scalar::all(255)), Mat(95, 95, CV_8UC3, Scalar::all(255)),
                      Mat2f(95, 95, Vec2f(14, 9)), Mat1b(95, 95, uchar(0))};
        square.copyTo(pair.first(area));
        square.copyTo(pair.second(area + Point(14, 9)));
        pair.visible(area) = 255;
        return pair;
    };
    RNG random(80);
    const TestPair repetitive = onWhite(repeat(randomImage({4, 4}, CV_8UC3, random, 0, 200), 14, 14)),
                   flat = onWhite(Mat(area.size(), CV_8UC3, Scalar(20, 60, 220)));
    EXPECT_GT(inliersWithScales(repetitive, 3), 99);
    EXPECT_GT(inliersWithScales(flat, 3), 99);
    EXPECT_LT(inliersWithScales(flat, 0), 50);
}

TEST(AccuracyOfClaims, ScalesResistNoiseAndBlur)
{
    TestPair clean{{}, {}, Mat2f(160, 200, Vec2f(17, -9)), Mat1b(160, 200, uchar(0))};
    std::tie(clean.first, clean.second) = shiftedPair(clean.truth.size(), {17, -9});
    clean.visible(Rect(0, 9, 183, 151)) = 255;
    Mat noise(clean.truth.size(), CV_16SC3), noisy, blurred;
    RNG(3).fill(noise, RNG::NORMAL, Scalar::all(0), Scalar::all(40));
    add(clean.second, noise, noisy, noArray(), CV_8U);
    GaussianBlur(clean.second, blurred, {}, 4);
    for (const Mat& second : {noisy, blurred})
    {
        const auto within3 = [&](int k) {
            const TestPair pair{clean.first, second, {}, {}};
            return io::measureErrors(io::rawField(pair, io::conferenceOptions(k)).flow, clean.truth,
                                     clean.visible)
                .within3;
        };
        EXPECT_GT(within3(3), 70);
        EXPECT_GT(within3(3), within3(0) + 10);
    }
}

TEST(AccuracyOfClaims, FewerOutliersThanNearestNeighbourFields)
{
    const TestPair pair = hardScene();
    const PaperOptions options = withScales(3);
    const DescribedPair frames = io::described(pair, options);
    const auto inliers = [&](const Mat2f& flow, const Mat1b& mask) {
        return io::measureErrors(flow, pair.truth, mask).within3;
    };
    const Field ours = io::rawField(pair, options),
                tree = io::propagationAssistedFields(frames, options, 0)[0];
    const Mat2f exact = io::exactNearestNeighbours(frames, options, io::randomPixels(pair.visible, 200));
    const Mat1b sampled = distanceFrom(exact, {}) < 1e9;
    EXPECT_EQ(countNonZero(sampled), 200);
    EXPECT_GT(inliers(ours.flow, pair.visible), inliers(tree.flow, pair.visible) + 10);
    EXPECT_GT(inliers(ours.flow, sampled), inliers(exact, sampled) + 10);
    EXPECT_GT(inliers(weightedMedian(ours, 4), pair.visible), inliers(ours.flow, pair.visible));
}

TEST(Experiments, ComputeWhatTheLibraryShips)
{
    TestPair pair;
    std::tie(pair.first, pair.second) = shiftedPair({90, 60}, {5, 2});
    const PaperOptions options = io::conferenceOptions(2);
    const DescribedPair frames = io::described(pair, options);
    const Ptr<FlowFields> shipped = FlowFields::create(FlowFields::PRESET_ORIGINAL);
    shipped->setCoarsestScale(2);
    Mat flow;
    shipped->calc(pair.first, pair.second, flow);
    EXPECT_TRUE(identical(io::denseFlowOf(frames, searchPair(frames, 2, options), options), flow));
}

TEST(Baselines, FindAnExactShift)
{
    TestPair pair{{}, {}, Mat2f(40, 60, Vec2f(9, 4)), Mat1b(40, 60, uchar(0))};
    RNG random(81);
    const Mat noise = randomImage({69, 44}, CV_8UC3, random);
    pair.first = noise(Rect(9, 4, 60, 40));
    pair.second = noise(Rect(0, 0, 60, 40));
    pair.visible(Rect(4, 4, 42, 27)) = 255;
    const PaperOptions options = withScales(0);
    const DescribedPair frames = io::described(pair, options);
    EXPECT_GT(
        io::measureErrors(io::propagationAssistedFields(frames, options, 0)[0].flow, pair.truth, pair.visible)
            .within1,
        99);
    EXPECT_EQ(countNonZero(distanceFrom(io::exactNearestNeighbours(frames, options,
                                                                   io::randomPixels(pair.visible, 20)),
                                        {9, 4}) == 0),
              20);
}

TEST(AccuracyOfClaims, TheScalesSieveOutDistantOutliers)
{
    const TestPair pair = hardScene();
    const std::vector<io::SieveStep> steps = io::sieveSteps(pair);
    ASSERT_EQ(steps.size(), 5U);
    EXPECT_LT(steps[1].beyond10, steps[0].beyond10 / 2);
    // The finest scale alone would leave many more than it does after the others.
    const Mat2f alone = io::rawField(pair, io::conferenceOptions(0)).flow;
    const Mat1b distant = (distanceFrom(alone - pair.truth, {}) > 10) & pair.visible;
    EXPECT_LT(steps[4].beyond10, 100. * countNonZero(distant) / countNonZero(pair.visible) / 2);
}

} // namespace
} // namespace cv::flowfields
