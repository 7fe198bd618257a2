// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "features/lab.hpp"
#include "judge/still_world.hpp"
#include "judge/verdict.hpp"

namespace cv::flowfields {
namespace {

const Size kRoadSize(160, 120);
const Point2f kFocusOfExpansion(50.5f, 40.5f);
const Rect kCrossingCar(90, 30, 40, 30);

/// A camera that drives forward over hilly ground: each pixel moves away from one point.
Point2f flowOfRoad(Point2f pixel)
{
    return (pixel - kFocusOfExpansion) *
           (0.1 + 0.03 * std::sin(pixel.x / 40) + 0.03 * std::cos(pixel.y / 25));
}

Matches matchesOfRoad()
{
    RNG random(4);
    Matches matches;
    for (int y = 0; y < kRoadSize.height; y += 4)
        for (int x = 0; x < kRoadSize.width; x += 4)
        {
            const Point2f pixel = Point(x, y), noise = Point2d(random.gaussian(0.1), random.gaussian(0.1));
            matches.add(pixel,
                        pixel + noise + (kCrossingCar.contains(pixel) ? Point2f(0, 9) : flowOfRoad(pixel)));
        }
    return matches;
}

TEST(Epipolar, LinesAreTruerThanAnyMatchAndIgnoreWhatMovesByItself)
{
    const EpipolarGeometry lines(matchesOfRoad());
    for (const Point2f pixel : {Point2f(5, 5), Point2f(150, 20), Point2f(110, 45), Point2f(70, 110)})
    {
        const Point2f flow = flowOfRoad(pixel), across = Point2f(-flow.y, flow.x) / norm(flow);
        EXPECT_LT(lines.distanceOf(pixel, pixel + flow), 0.05);
        EXPECT_NEAR(lines.distanceOf(pixel, pixel + flow + 2 * across), 2, 0.05);
    }
}

TEST(Epipolar, MatchesThatDecideNothingLeaveTheirTargetsOnALine)
{
    Matches still, collinear;
    for (int i = 0; i < 100; ++i)
    {
        still.add(Point(i % 10, i / 10) * 9, Point(i % 10, i / 10) * 9);
        collinear.add(Point(i, 3), Point(i + 2, 3));
    }
    for (const Matches& matches : {still, collinear, still.atMost(5)})
        EXPECT_LT(EpipolarGeometry(matches).distanceOf(matches.from[2], matches.to[2]), 1e-2);
}

TEST(Epipolar, TheStillWorldContinuesBehindWhatMoves)
{
    const Matches matches = matchesOfRoad();
    const Mat2f flow = flowOfStillWorld(toLab(Mat(kRoadSize, CV_8UC3, Scalar::all(99))), 1, matches,
                                        EpipolarGeometry(matches));
    EXPECT_LT(norm(Point2f(flow(45, 110)) - flowOfRoad({110, 45})), 0.7);
}

} // namespace
} // namespace cv::flowfields
