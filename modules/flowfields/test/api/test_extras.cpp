// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Confidence, backward flow, video and the starting flow.
#include "test_common.hpp"

#include "api/presets.hpp"
#include "flow/compute_flow.hpp"

namespace cv::flowfields {
namespace {

const Rect kLayer(50, 30, 64, 64);
const Point kLayerShift(24, 0);

/// A layer that moves over a still background.
std::pair<Mat, Mat> layerPair()
{
    Mat first = deadLeaves({180, 124}, 6), second = first.clone();
    const Mat texture = deadLeaves(kLayer.size(), 7) + Scalar(-50, 0, 50);
    texture.copyTo(first(kLayer));
    texture.copyTo(second(kLayer + kLayerShift));
    return {first, second};
}

Rect core(Rect area, int margin)
{
    return area + Point(margin, margin) - Size(2 * margin, 2 * margin);
}

FOR_SETTINGS(AccuracyOfExtras);

TEST_P(AccuracyOfExtras, ConfidenceIsLowWhereHiddenAndBackwardFlowLeadsBack)
{
    const auto [first, second] = layerPair();
    Mat flow, same, confidence, forward, backward;
    GetParam().create()->calc(first, second, flow);
    GetParam().create()->calcWithConfidence(first, second, same, confidence);
    GetParam().create()->calcBidirectional(first, second, forward, backward);
    EXPECT_TRUE(identical(same, flow));
    EXPECT_TRUE(identical(forward, flow));

    EXPECT_GT(mean(confidence(core(kLayer, 14)))[0], 0.7);
    EXPECT_GT(mean(confidence.colRange(0, 30))[0], 0.7);
    EXPECT_LT(mean(confidence(core(Rect(kLayer.br().x, kLayer.y, kLayerShift.x, kLayer.height), 4)))[0],
              0.15);

    EXPECT_LT(mean(distanceFrom(backward(core(kLayer + kLayerShift, 14)), Vec2i(-kLayerShift)))[0], 0.1);
    EXPECT_LT(mean(distanceFrom(backward.colRange(0, 30), {0, 0}))[0], 0.1);
}

TEST(CalcAll, GivesTheResultsOfTheSeparateCalls)
{
    const auto [first, second] = layerPair();
    for (const int preset :
         {FlowFields::PRESET_PLUS_FAST_X2, FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
    {
        Mat flow, backward, confidence, sameFlow, sameBackward, sameConfidence;
        FlowFields::create(preset)->calcAll(first, second, flow, backward, confidence);
        FlowFields::create(preset)->calcBidirectional(first, second, sameFlow, sameBackward);
        FlowFields::create(preset)->calcWithConfidence(first, second, sameFlow, sameConfidence);
        EXPECT_TRUE(identical(flow, sameFlow));
        EXPECT_TRUE(identical(backward, sameBackward));
        EXPECT_TRUE(identical(confidence, sameConfidence));
    }
}

TEST(OwnInterpolator, KeepsItsCostMap)
{
    const auto [first, second] = shiftedPair({120, 100}, {5, 2});
    const auto interpolator = ximgproc::createEdgeAwareInterpolator();
    interpolator->setCostMap(Mat1f(first.size(), 0.1f));
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_PLUS_FAST_X2);
    algorithm->setInterpolator(interpolator);
    Mat forward, backward;
    algorithm->calcBidirectional(first, second, forward, backward);
    EXPECT_LT(mean(distanceFrom(forward, {5, 2}))[0], 0.1);
    EXPECT_LT(mean(distanceFrom(backward, {-5, -2}))[0], 0.1);
}

TEST(Levels, TheNumberOfThreadsDoesNotMatter)
{
    // Large enough for all levels, and turned, dimmed and blurred so that every stage runs.
    const Mat first = layerPair().first;
    Mat large, second;
    resize(first, large, {224, 192});
    rotate(large * 0.8, second, ROTATE_180);
    GaussianBlur(second, second, Size(), 1.5);
    Mat flows[2], confidences[2];
    for (int i = 0; i < 2; ++i)
    {
        const ThreadCount count(1 + 2 * i);
        FlowFields::create(FlowFields::PRESET_ACCURATE)
            ->calcWithConfidence(large, second, flows[i], confidences[i]);
    }
    EXPECT_LT(norm(flows[0].at<Vec2f>(50, 60) - Vec2f(103, 91)), 0.5);
    EXPECT_TRUE(identical(flows[0], flows[1]));
    EXPECT_TRUE(identical(confidences[0], confidences[1]));
}

FOR_SETTINGS(Video);

TEST_P(Video, ReusedFeaturesGiveTheIdenticalFlow)
{
    const Mat scene = deadLeaves({80, 50}, 8);
    const auto frame = [&](int i) { return scene(Rect(3 * i, i, 60, 40)); };
    const Ptr<FlowFields> player = GetParam().create();
    Mat flow, expected, previous = frame(0).clone(), current(previous.size(), previous.type());
    // Two buffers take turns, as in a capture loop. Step 3 changes a parameter, and step 4 edits the frame.
    for (int i = 1; i <= 4; ++i)
    {
        const Ptr<FlowFields> fresh = GetParam().create();
        if (i == 3)
            player->usesLearnedFit() ? player->setCoarserLevels(0) : player->setCoarsestScale(2);
        fresh->setParameters(player->getParameters());
        if (i == 4)
            previous.rowRange(10, 30).setTo(0);
        frame(i).copyTo(current);
        player->calc(previous, current, flow);
        fresh->calc(previous, current, expected);
        EXPECT_TRUE(identical(flow, expected)) << "step " << i;
        std::swap(previous, current);
    }
}

TEST(FeatureCache, ServesTheNextFirstFrame)
{
    const auto [first, second] = shiftedPair({60, 40}, {2, 1});
    const Plan plan = planOf(presetOptions(FlowFields::PRESET_PLUS_FAST, FlowFields::DATA_DEFAULT));
    Frame last;
    const Mat2f honest = computeField({second, first}, plan, &last).flow;
    // The features of another image, under the name of the frame that comes next.
    second.copyTo(last.pixels());
    const Mat2f misled = computeField({second, first}, plan, &last).flow;
    EXPECT_LT(norm(honest(20, 30) - Vec2f(-2, -1)), 0.2);
    EXPECT_EQ(misled(20, 30), Vec2f(0, 0));
}

FOR_SETTINGS(InitialFlow);

TEST_P(InitialFlow, DecidesBetweenEqualMatchesOnlyWhenAskedTo)
{
    const int side = 16 * GetParam().coarseness();
    const Vec2f period(static_cast<float>(side), 0);
    const Mat tiles = repeat(deadLeaves({side, side}, 9), 4, 8);
    const Ptr<FlowFields> algorithm = GetParam().create();
    const auto centreAfter = [&](const Vec2f& guess) {
        Mat2f flow(tiles.size(), guess);
        algorithm->calc(tiles, tiles, flow);
        return flow(2 * side, 3 * side + 2);
    };
    EXPECT_LT(norm(centreAfter(period)), 0.02);
    algorithm->setUseInitialFlow(true);
    EXPECT_LT(norm(centreAfter(period) - period), 0.1);
    for (const Vec2f& useless : {Vec2f(NAN, NAN), Vec2f(7, 5), Vec2f(INFINITY, -1e30f)})
        EXPECT_LT(norm(centreAfter(useless)), 0.02) << useless;

    Mat none, wrong(3, 3, CV_32FC2);
    EXPECT_NO_THROW(algorithm->calc(tiles, tiles, none));
    EXPECT_TRUE(throwsMentioning([&] { algorithm->calc(tiles, tiles, wrong); },
                                 {"3x3", format("%dx%d", 8 * side, 4 * side)}));
}

} // namespace
} // namespace cv::flowfields
