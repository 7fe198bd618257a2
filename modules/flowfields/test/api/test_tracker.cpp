// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "common/opencv_geometry.hpp"
#include "frame/frame.hpp"
#include "test_common.hpp"

namespace cv::flowfields {
namespace {

using optflow::FlowTracker;

/// A view of one image that moves by (3, -1) a frame.
Mat panningFrame(int number, Size size = {160, 120})
{
    return deadLeaves(size + Size(60, 60), 5)(Rect({50 - 3 * number, 10 + number}, size));
}

Vec2f panAt(int number)
{
    return Vec2f(3, -1) * number;
}

const Rect kMiddle(20, 25, 90, 75);

FOR_SETTINGS(TrackerOfEachSetting);

TEST_P(TrackerOfEachSetting, FollowsAPan)
{
    const int zoom = GetParam().coarseness();
    const Size size = Size(128, 96) * zoom;
    const auto tracker = FlowTracker::create(GetParam().create(), panningFrame(0, size));
    Mat flow, visibility;
    for (const int number : {2, 4})
        tracker->track(panningFrame(number, size), flow, visibility);
    const Rect middle(Point(16, 16) * zoom, Size(80, 64) * zoom);
    EXPECT_LT(mean(distanceFrom(flow, panAt(4))(middle))[0], 0.15 * zoom);
    EXPECT_GT(mean(visibility(middle))[0], 0.9);
    // These have left the frame.
    EXPECT_LT(largest(visibility.colRange(size.width - 6, size.width)), 0.1);
}

TEST(Tracker, FindsEverythingAgainAfterAFrameThatShowsNothing)
{
    for (const int preset : {FlowFields::PRESET_ULTRAFAST, FlowFields::PRESET_PLUS_FAST})
    {
        const auto tracker = FlowTracker::create(FlowFields::create(preset), panningFrame(0));
        Mat flow, visibility;
        tracker->track(panningFrame(1), flow);
        for (const Mat& other : {Mat(deadLeaves({160, 120}, 77)), Mat(deadLeaves({160, 120}, 77)),
                                 Mat(120, 160, CV_8UC3, Scalar())})
        {
            tracker->track(other, flow, visibility);
            EXPECT_LT(mean(visibility)[0], 0.15);
            EXPECT_TRUE(checkRange(flow));
        }
        tracker->track(panningFrame(9), flow, visibility);
        EXPECT_LT(mean(distanceFrom(flow, panAt(9))(kMiddle))[0], 0.2);
        EXPECT_GT(mean(visibility(kMiddle))[0], 0.9);
    }
}

TEST(Tracker, MissingDataIsNotVisibleAndMovesWithTheRest)
{
    const Rect hole(60, 40, 30, 30);
    const auto frameAt = [&](int number) {
        Mat frame;
        panningFrame(number).convertTo(frame, CV_32F, 0.01);
        frame(hole) = Scalar::all(NAN);
        return frame;
    };
    const auto tracker = FlowTracker::create(FlowFields::create(FlowFields::PRESET_ULTRAFAST), frameAt(0));
    Mat flow, visibility;
    for (int number = 1; number <= 6; ++number)
        tracker->track(frameAt(number), flow, visibility);
    EXPECT_LT(mean(distanceFrom(flow, panAt(6))(kMiddle))[0], 0.2);
    const Rect inside(hole.tl() + Point(2, 2), hole.size() - Size(4, 4));
    EXPECT_EQ(largest(visibility(inside)), 0);
    EXPECT_EQ(largest(visibility(inside - Point(panAt(6)))), 0);
    EXPECT_GT(mean(visibility(Rect(20, 85, 90, 20)))[0], 0.9);
}

TEST(Tracker, IsTheSameOnAnyThreadsAndAfterARefusedFrameAndKeepsNoMemoryOfTheCaller)
{
    for (const int preset : {FlowFields::PRESET_ULTRAFAST, FlowFields::PRESET_ACCURATE})
    {
        const auto algorithm = FlowFields::create(preset);
        Mat reused = panningFrame(0).clone(), flow, visibility, expectedFlow, expectedVisibility;
        const auto plain = FlowTracker::create(algorithm, panningFrame(0)),
                   disturbed = FlowTracker::create(algorithm, reused);
        algorithm->setRefinementIterations(0);
        for (int number = 1; number < 4; ++number)
        {
            plain->track(panningFrame(number), expectedFlow, expectedVisibility);
            const ThreadCount threads(1 + 2 * (number % 2));
            EXPECT_THROW(disturbed->track(Mat1b(120, 160), flow), Exception);
            panningFrame(number).copyTo(reused);
            disturbed->track(reused, flow, visibility);
            EXPECT_TRUE(identical(flow, expectedFlow));
            EXPECT_TRUE(identical(visibility, expectedVisibility));
            flow = visibility = Scalar::all(99);
        }
    }
}

TEST(Tracker, TakesAnySizeAndType)
{
    RNG random(4);
    for (const int preset :
         {FlowFields::PRESET_REALTIME, FlowFields::PRESET_ACCURATE, FlowFields::PRESET_PLUS_FAST})
        for (const auto& [size, type] :
             {std::pair(Size(1, 1), CV_8UC1), {{1, 19}, CV_16UC3}, {{23, 2}, CV_8UC4}, {{17, 13}, CV_64FC1}})
        {
            const auto tracker = FlowTracker::create(FlowFields::create(preset),
                                                     randomImage(size, type, random), random.uniform(0, 4));
            for (int number = 0; number < 3; ++number)
            {
                Mat flow, visibility;
                tracker->track(randomImage(size, type, random), flow, visibility);
                ASSERT_EQ(flow.size(), size);
                ASSERT_EQ(visibility.size(), size);
                EXPECT_TRUE(checkRange(flow)) << size;
                EXPECT_TRUE(checkRange(visibility, true, nullptr, 0, 1.0001)) << size;
                tracker->calcBackward(flow, visibility);
                EXPECT_TRUE(checkRange(flow) && checkRange(visibility, true, nullptr, 0, 1.0001)) << size;
            }
        }
}

TEST(Tracker, FollowsPointsFromTheFramesInWhichTheyWereAdded)
{
    for (const int motion : {FlowTracker::MOTION_FREE, FlowTracker::MOTION_RIGID})
    {
        const auto tracker =
            FlowTracker::create(FlowFields::create(FlowFields::PRESET_ULTRAFAST), panningFrame(0), motion);
        std::vector<Point2f> expected = {{40.25f, 60}, {155, 50}}, positions;
        std::vector<float> visibility;
        tracker->addPoints(expected);
        for (int number = 1; number <= 6; ++number)
        {
            tracker->track(panningFrame(number), noArray());
            for (Point2f& point : expected)
                point += Point2f(panAt(1));
            if (motion == FlowTracker::MOTION_FREE)
                tracker->addPoints(std::vector<Point>{expected.emplace_back(Point(10 * number, 100))});
            else
                EXPECT_TRUE(
                    throwsMentioning([&] { tracker->addPoints(Mat1d(1, 2, 9.)); }, {"only the reference"}));
        }
        tracker->getPoints(positions, visibility);
        ASSERT_EQ(positions.size(), expected.size());
        for (size_t i = 0; i < expected.size(); ++i)
        {
            // The second has left the frame.
            EXPECT_LT(norm(positions[i] - expected[i]), i == 1 ? 2 : 0.25) << i;
            EXPECT_EQ(visibility[i] > 0.5, i != 1) << i;
        }
    }
}

TEST(Tracker, NamesWhatIsWrong)
{
    const auto algorithm = FlowFields::create(FlowFields::PRESET_REALTIME);
    EXPECT_TRUE(throwsMentioning([] { FlowTracker::create({}, panningFrame(0)); }, {"algorithm is empty"}));
    EXPECT_TRUE(throwsMentioning([&] { FlowTracker::create(algorithm, Mat()); }, {"the reference", "empty"}));
    Mat flow;
    EXPECT_TRUE(
        throwsMentioning([&] { FlowTracker::create(algorithm, panningFrame(0))->track(Mat3b(9, 8), flow); },
                         {"the frame is 8x9 but the reference is 160x120"}));
    EXPECT_TRUE(
        throwsMentioning([&] { FlowTracker::create(algorithm, panningFrame(0), 4); }, {"the motion is 4"}));
    EXPECT_TRUE(throwsMentioning([&] { FlowTracker::create(algorithm, panningFrame(0))->calcBackward(flow); },
                                 {"call track first"}));
    const auto tracker = FlowTracker::create(algorithm, panningFrame(0));
    EXPECT_TRUE(throwsMentioning([&] { tracker->addPoints(Mat1f(2, 3, 0.f)); }, {"N x 2"}));
    EXPECT_TRUE(throwsMentioning([&] { tracker->addPoints(Mat1f(1, 2, NAN)); }, {"outside the frame"}));
    EXPECT_TRUE(throwsMentioning([&] { FlowTracker::create(algorithm, panningFrame(0), 0, 0); },
                                 {"pixelAspect is 0"}));
    algorithm->setEdgeMap(Mat1f(4, 5, 0.f));
    EXPECT_TRUE(throwsMentioning([&] { FlowTracker::create(algorithm, panningFrame(0)); },
                                 {"edge map is 5x4", "160x120"}));
}

/// The wall pans, and two equal discs pass each other before it. The first is followed.
TEST(AccuracyOfTracking, KeepsALookAlikeApartAndFollowsItsTurn)
{
    const Mat face = deadLeaves({80, 80}, 9);
    const auto centreAt = [](int disc, int number) {
        return disc == 0 ? Point(50 + 6 * number, 60) : Point(190 - 6 * number, 120);
    };
    const auto frameAt = [&](int number) {
        Mat frame = deadLeaves({300, 180}, 5)(Rect(number, 0, 240, 180)).clone(), turned;
        Mat1b round(80, 80, uchar(0));
        circle(round, {40, 40}, 28, 255, FILLED);
        warpAffine(face, turned, getRotationMatrix2D({40, 40}, -4 * number, 1), face.size(), INTER_CUBIC);
        for (const int disc : {0, 1})
            turned.copyTo(frame(Rect(centreAt(disc, number) - Point(40, 40), face.size())), round);
        GaussianBlur(frame, frame, Size(), 0.8);
        return frame;
    };
    const auto tracker = FlowTracker::create(FlowFields::create(FlowFields::PRESET_ACCURATE), frameAt(0));
    Mat2f flow;
    Mat1f visibility;
    for (int number = 1; number <= 22; ++number)
        tracker->track(frameAt(number), flow, visibility);
    const Matx22d turn = Matx23d(getRotationMatrix2D({}, -88, 1)).get_minor<2, 2>(0, 0);
    for (const Point spoke : {Point(0, 0), Point(15, 0), Point(-10, 10), Point(0, -15)})
    {
        const Point start = centreAt(0, 0) + spoke;
        EXPECT_LT(norm(Point2d(start) + Point2d(Vec2d(flow(start))) - Point2d(centreAt(0, 22)) -
                       turn * Point2d(spoke)),
                  2)
            << spoke;
        EXPECT_GT(visibility(start), 0.5) << spoke;
    }
}

/// The tissue pans, and of two equal spots on it first one is lit and then the other.
TEST(AccuracyOfTracking, ASpotThatGoesDarkDoesNotJumpToOneThatIsLit)
{
    const Point spots[] = {{60, 50}, {130, 90}}, motion(2, 1);
    const auto frameAt = [&](int number) {
        Mat tissue = deadLeaves({220, 160}, 4) * 0.3, light(tissue.size(), tissue.type(), Scalar());
        circle(light, spots[number > 1], 7, Scalar::all(200), FILLED);
        GaussianBlur(light, light, Size(), 3);
        GaussianBlur(tissue + light, tissue, Size(), 1);
        return tissue(Rect(motion * number, Size(190, 140)));
    };
    const auto tracker = FlowTracker::create(FlowFields::create(FlowFields::PRESET_ACCURATE), frameAt(0));
    for (int number = 1; number < 10; ++number)
    {
        Mat flow;
        tracker->track(frameAt(number), flow);
        EXPECT_LT(largest(distanceFrom(flow, Point2f(-motion * number))(Rect(40, 30, 40, 40))), 10) << number;
    }
}

/// A post of 50 px crosses a wall that sways.
TEST(AccuracyOfTracking, WhatLiesBehindAPostIsHiddenAndIsFoundAgain)
{
    const Mat post = deadLeaves({50, 120}, 3);
    const auto swayAt = [](int number) { return cvRound(4 * std::sin(number)); };
    const auto postAt = [](int number) { return Rect(9 * number - 60, 0, 50, 120); };
    const Rect whole(0, 0, 200, 120);
    const auto frameAt = [&](int number) {
        Mat frame = deadLeaves({220, 120}, 5)(whole + Point(10 - swayAt(number), 0)).clone();
        if (const Rect shown = postAt(number) & whole; !shown.empty())
            post(shown - postAt(number).tl()).copyTo(frame(shown));
        GaussianBlur(frame, frame, Size(), 0.8);
        return frame;
    };
    const auto tracker = FlowTracker::create(FlowFields::create(FlowFields::PRESET_ULTRAFAST), frameAt(0));
    Mat flow, visibility;
    int hidden = 0, marked = 0;
    for (int number = 1; number <= 32; ++number)
    {
        tracker->track(frameAt(number), flow, visibility);
        if (const Rect behind = (postAt(number) + Point(6 - swayAt(number), 0) - Size(12, 0)) & whole;
            !behind.empty())
        {
            hidden += behind.area();
            marked += countNonZero(visibility(behind) < 0.5);
        }
    }
    EXPECT_GT(marked, 0.9 * hidden);
    const Rect inner(20, 10, 160, 100);
    EXPECT_LT(mean(distanceFrom(flow, Point2f(Point(swayAt(32), 0)))(inner))[0], 0.15);
    EXPECT_GT(mean(visibility(inner))[0], 0.9);
}

TEST(AccuracyOfTracking, AccurateFollowsAThinBar)
{
    const Mat wall = deadLeaves({200, 140}, 5), paint = deadLeaves({4, 90}, 8) + Scalar(-50, 0, 70);
    const Rect bar({41, 25}, paint.size());
    const auto frameAt = [&](int number) {
        Mat frame = wall.clone();
        paint.copyTo(frame(bar + Point(3 * number, 0)));
        return frame;
    };
    const auto tracker = FlowTracker::create(FlowFields::create(FlowFields::PRESET_ACCURATE), frameAt(0));
    Mat flow;
    for (int number = 1; number <= 8; ++number)
        tracker->track(frameAt(number), flow);
    EXPECT_GT(mean(distanceFrom(flow, {24, 0})(bar) < 3)[0] / 255, 0.8);
}

/// A board slides before a wall, stands there for long, and is taken away. The second has the wall's colour,
/// and the third covers all, as a cut does.
TEST(AccuracyOfTracking, WhatLiesBehindAParkedThingStaysHiddenUntilThatLeaves)
{
    const Mat leaves = deadLeaves({320, 200}, 8);
    Mat fine, coarse;
    resize(deadLeaves({990, 600}, 5), fine, {330, 200}, 0, 0, INTER_AREA);
    resize(toBgr(toGrey(leaves(Rect(0, 0, 53, 33)))), coarse, leaves.size());
    coarse += mean(fine) - mean(coarse);
    const Rect behind(110, 70, 80, 60);
    std::vector<Point2f> grid(48);
    for (int i = 0; i < 48; ++i)
        grid[i] = behind.tl() + Point(i % 8, i / 8) * 10;
    for (const int preset : {FlowFields::PRESET_REALTIME, FlowFields::PRESET_ULTRAFAST})
        for (const int scene : {0, 1, 2})
        {
            const bool isCut = scene == 2;
            const Mat wall = scene == 1 ? fine : deadLeaves(fine.size(), 5),
                      board = scene == 1 ? coarse : leaves;
            const auto frameAt = [&](int number) {
                Mat frame = wall.colRange(number % 3, number % 3 + 320).clone();
                const Rect place = isCut ? Rect(0, 0, 320, 200)
                                         : Rect(std::min(24 * number - 170, 80), 30, 140, 140),
                           shown = place & Rect(0, 0, 320, 200);
                if (number > 1 && number < 40 && !shown.empty())
                    board(shown - place.tl()).copyTo(frame(shown));
                GaussianBlur(frame, frame, Size(), 0.8);
                return frame;
            };
            const auto tracker = FlowTracker::create(FlowFields::create(preset), frameAt(0));
            tracker->addPoints(grid);
            Mat flow, visibility, positions, ofPoints;
            for (int number = 1; number < 46; ++number)
            {
                tracker->track(frameAt(number), flow, visibility);
                if (number == 1)
                    tracker->addPoints(grid);
                tracker->getPoints(positions, ofPoints);
                for (const Mat& values :
                     {visibility(behind), ofPoints.rowRange(0, 48), ofPoints.rowRange(48, 96)})
                {
                    const double share = mean(values >= 0.5)[0] / 255;
                    EXPECT_TRUE(number == 39 ? share < 0.1 : number < 45 || share > 0.9)
                        << preset << " " << scene << " " << number << " " << values.rows << ": " << share;
                }
            }
        }
}

TEST(AccuracyOfTracking, NothingIsVisibleOnceTheReferenceHasLeftOrFaded)
{
    const Mat wall = deadLeaves({520, 120}, 5);
    for (const int preset : {FlowFields::PRESET_REALTIME, FlowFields::PRESET_ULTRAFAST})
        for (const bool fades : {false, true})
        {
            const auto frameAt = [&](int number) {
                return fades ? Mat(wall.colRange(number, number + 160) + Scalar::all(12 * number))
                             : wall.colRange(12 * number, 12 * number + 160);
            };
            const auto tracker = FlowTracker::create(FlowFields::create(preset), frameAt(0));
            const std::vector<Point2f> points = {{50, 30}, {70, 60}, {90, 90}, {110, 45}, {130, 75}};
            tracker->addPoints(points);
            Mat flow, visibility, positions, ofPoints;
            for (int number = 1; number < 28; ++number)
            {
                tracker->track(frameAt(number), flow, visibility);
                if (number == 1)
                    tracker->addPoints(points);
                tracker->getPoints(positions, ofPoints);
                for (const Mat& values : {visibility, ofPoints})
                {
                    const double share = mean(values > 0.5)[0] / 255;
                    EXPECT_TRUE(number == 1 ? share > 0.8 : number < 22 || share < 0.1)
                        << preset << " " << fades << " " << number << " " << values.rows << ": " << share;
                }
            }
        }
}

} // namespace
} // namespace cv::flowfields
