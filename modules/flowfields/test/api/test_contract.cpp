// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The input contract of doc/input.md, in every preset and data term.
#include "test_common.hpp"

#include "frame/input.hpp"

namespace cv::flowfields {
namespace {

Mat flowOf(const Setting& setting, InputArray first, InputArray second)
{
    Mat flow;
    setting.create()->calc(first, second, flow);
    return flow;
}

testing::AssertionResult isFiniteFlow(const Mat& flow, Size size)
{
    if (flow.size() != size || flow.type() != CV_32FC2 || !checkRange(flow))
        return testing::AssertionFailure() << "no finite flow of " << size;
    return testing::AssertionSuccess();
}

FOR_SETTINGS(Sizes);

TEST_P(Sizes, TinyAndThinFramesGiveFiniteFlow)
{
    RNG random(20);
    for (const Size size : {Size(1, 1), Size(2, 1), Size(2, 2), Size(4, 8), Size(8, 8), Size(3, 37),
                            Size(64, 48), Size(1000, 2), Size(2, 400), Size(1, 99), Size(301, 1)})
    {
        const auto [first, second] = shiftedPair(size, {1, 0});
        EXPECT_TRUE(isFiniteFlow(flowOf(GetParam(), first, second), size));
        EXPECT_TRUE(isFiniteFlow(
            flowOf(GetParam(), randomImage(size, CV_8UC1, random), randomImage(size, CV_8UC1, random)),
            size));
    }
}

FOR_SETTINGS(Content);

TEST_P(Content, IdenticalFramesGiveZero)
{
    Mat1b stripes(50, 70), halfFlat = toGrey(deadLeaves({70, 50}, 3));
    for (int x = 0; x < stripes.cols; ++x)
        stripes.col(x) = x % 6 < 3 ? 30 : 220;
    halfFlat.colRange(0, 45) = 255;
    for (const Mat& frame :
         std::vector<Mat>{deadLeaves({90, 90}, 2), Mat(48, 64, CV_8UC3, Scalar(9, 99, 200)),
                          Mat(20, 30, CV_32FC1, Scalar(7)), stripes, halfFlat, deadLeaves({300, 2}, 2)})
        EXPECT_LT(largest(distanceFrom(flowOf(GetParam(), frame, frame), {0, 0})), 0.02) << frame.size();
}

TEST_P(Content, SceneCutAndNoSurvivorsGiveFiniteFlow)
{
    const Size size(100, 70);
    const Mat first = deadLeaves(size, 4), second = deadLeaves(size, 5);
    EXPECT_TRUE(isFiniteFlow(flowOf(GetParam(), first, second), size));
    EXPECT_TRUE(isFiniteFlow(flowOf(GetParam(), first, Mat(size, CV_8UC3, Scalar::all(0))), size));

    const Ptr<FlowFields> strict = GetParam().create();
    strict->setConsistencyThreshold(0.01f);
    strict->setCellSize(100);
    strict->setMinCellSurvivors(10000);
    std::vector<Point2f> from(3), to(3);
    strict->calcMatches(first, second, from, to);
    EXPECT_TRUE(from.empty() && to.empty());
    Mat flow;
    strict->calc(first, second, flow);
    EXPECT_TRUE(isFiniteFlow(flow, size));
}

TEST(Outputs, MatchesInAMatAreOneColumn)
{
    const auto [first, second] = shiftedPair({90, 70}, {6, 2});
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
    std::vector<Point2f> from, to;
    Mat fromColumn, toColumn;
    algorithm->calcMatches(first, second, from, to);
    algorithm->calcMatches(first, second, fromColumn, toColumn);
    ASSERT_GT(from.size(), 1u);
    ASSERT_EQ(fromColumn.size(), Size(1, static_cast<int>(from.size())));
    ASSERT_EQ(toColumn.size(), fromColumn.size());
    EXPECT_EQ(toColumn.at<Point2f>(toColumn.rows - 1, 0), to.back());
}

TEST(AccuracyOfSettings, EachFindsAShift)
{
    const auto [first, second] = shiftedPair({90, 90}, {7, 3});
    for (const Setting& setting : everySetting())
        EXPECT_LT(mean(distanceFrom(flowOf(setting, first, second), {7, 3}))[0], 0.1) << setting;
}

FOR_SETTINGS(AccuracyOfShifts);

/// The pixels of REALTIME are four wide.
double largestErrorOf(const Setting& setting)
{
    return setting.preset == FlowFields::PRESET_REALTIME ? 0.3 : 0.1;
}

TEST_P(AccuracyOfShifts, WholeFrame)
{
    for (const auto& [size, shift] :
         {std::pair(Size(256, 192), Point(7, 3)), {{90, 90}, {7, 3}}, {{201, 153}, {-24, 10}}})
    {
        const auto [first, second] = shiftedPair(size, shift);
        const Mat1f errors = distanceFrom(flowOf(GetParam(), first, second), Vec2f(Vec2i(shift)));
        const Rect visible = Rect({}, size) & Rect(-shift, size);
        EXPECT_LT(mean(errors)[0], 0.1) << size;
        EXPECT_LT(largest(errors(visible + Point(8, 8) - Size(16, 16))), largestErrorOf(GetParam())) << size;
    }
}

TEST_P(AccuracyOfShifts, OneLayer)
{
    Mat first = deadLeaves({256, 192}, 6), second = first.clone();
    const Rect layer(70, 50, 110, 90);
    const Mat texture = deadLeaves(layer.size(), 7);
    texture.copyTo(first(layer));
    texture.copyTo(second(layer + Point(7, 3)));
    const Mat flow = flowOf(GetParam(), first, second);
    EXPECT_LT(largest(distanceFrom(flow(layer + Point(20, 20) - Size(40, 40)), {7, 3})),
              largestErrorOf(GetParam()));
    EXPECT_LT(largest(distanceFrom(flow.colRange(0, 45), {0, 0})), 0.1);
}

FOR_SETTINGS(Arrays);

TEST_P(Arrays, ViewsAlphaAndUMatGiveTheSameFlowAsACopy)
{
    const auto [first, second] = shiftedPair({80, 60}, {3, 2});
    const Rect part(7, 5, 61, 47);
    const Mat expected = flowOf(GetParam(), first(part).clone(), second(part).clone());
    EXPECT_TRUE(identical(flowOf(GetParam(), first(part), second(part)), expected));

    Mat a, b;
    cvtColor(first, a, COLOR_BGR2BGRA);
    cvtColor(second, b, COLOR_BGR2BGRA);
    RNG random(21);
    insertChannel(randomImage(a.size(), CV_8U, random), a, 3);
    UMat deviceFirst, deviceSecond, deviceFlow;
    a.copyTo(deviceFirst);
    b.copyTo(deviceSecond);
    GetParam().create()->calc(deviceFirst(part), deviceSecond(part), deviceFlow);
    EXPECT_TRUE(identical(deviceFlow.getMat(ACCESS_READ), expected));

    const Mat greyFirst = toGrey(first), greySecond = toGrey(second);
    EXPECT_TRUE(identical(flowOf(GetParam(), greyFirst(part), greySecond(part)),
                          flowOf(GetParam(), greyFirst(part).clone(), greySecond(part).clone())));
}

TEST_P(Arrays, WhatTheOutputHeldDoesNotMatter)
{
    const auto [first, second] = shiftedPair({50, 40}, {3, 2});
    const Mat expected = flowOf(GetParam(), first, second);
    const Mat canvas(60, 70, CV_32FC2, Scalar::all(5));
    for (Mat flow : {Mat(40, 50, CV_32FC2, Scalar(NAN, 1e30)), Mat(3, 3, CV_8UC1, Scalar(1)),
                     canvas(Rect(5, 5, 50, 40))})
    {
        GetParam().create()->calc(first, second, flow);
        EXPECT_TRUE(identical(flow, expected));
    }
    EXPECT_TRUE(identical(canvas(Rect(5, 5, 50, 40)), expected));
    EXPECT_EQ(canvas.at<Vec2f>(4, 4), Vec2f(5, 5));

    Mat both = first.clone();
    GetParam().create()->calc(both, second, both);
    EXPECT_TRUE(identical(both, expected));
}

TEST_P(Arrays, AReusedObjectActsLikeAFreshOne)
{
    const Ptr<FlowFields> reused = GetParam().create();
    Mat flow;
    int round = 0;
    for (const Size size : {Size(64, 48), Size(9, 70), Size(64, 48), Size(1, 1), Size(80, 31)})
    {
        auto [first, second] = shiftedPair(size, {2, 1}, ++round);
        for (Mat* frame : {&first, &second})
            (round % 2 ? *frame : Mat(toGrey(*frame))).convertTo(*frame, round % 3 ? CV_8U : CV_16U);
        reused->calc(first, second, flow);
        EXPECT_TRUE(identical(flow, flowOf(GetParam(), first, second))) << size;
        if (round == 3)
            reused->collectGarbage();
    }
}

} // namespace
} // namespace cv::flowfields
