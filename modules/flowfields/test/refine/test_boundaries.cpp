// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab.hpp"
#include "refine/boundaries.hpp"

namespace cv::flowfields {
namespace {

TEST(Boundaries, MoveOntoTheOutlineOfALayer)
{
    auto [first, second] = shiftedPair({100, 80}, {-2, 0});
    const Rect layer(30, 20, 40, 40);
    const Mat texture = deadLeaves(layer.size(), 7) + Scalar(-50, 0, 50);
    texture.copyTo(first(layer));
    texture.copyTo(second(layer + Point(3, 0)));
    Mat2f truth(first.size(), Vec2f(-2, 0)), flow = truth.clone();
    truth(layer) = Vec2f(3, 0);
    // Too far out at the top, and too far in at the bottom.
    flow(layer - Point(0, 3)) = Vec2f(3, 0);
    settleBoundaries(toLab(first), toLab(second), flow);
    Mat1f error;
    extractChannel(flow - truth, error, 0);
    EXPECT_LT(countNonZero(error), 2 * 3 * layer.width / 6);
}

TEST(Boundaries, LeaveASlantedPlaneAlone)
{
    const auto [first, second] = shiftedPair({60, 40}, {1, 0});
    Mat2f plane(first.size());
    plane.forEach([](Vec2f& f, const int* at) { f = Vec2d(0.05 * at[1], 0.08 * at[0]); });
    Mat2f flow = plane.clone();
    settleBoundaries(toLab(first), toLab(second), flow);
    EXPECT_TRUE(identical(flow, plane));
}

} // namespace
} // namespace cv::flowfields
