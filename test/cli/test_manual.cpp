// Runs the C++ of the manual, which the build extracts.
#include "common/opencv_geometry.hpp"
#include "test_common.hpp"

#include <opencv2/video.hpp>

namespace cv::flowfields {
namespace {

TEST(Manual, TheReadmeFindsAShift)
{
    const auto [first, second] = shiftedPair({90, 70}, {6, 2});
#include <snippets/README.inc>
    EXPECT_LT(mean(distanceFrom(flow, {6, 2}))[0], 0.1);
}

TEST(Manual, TheCallThatReplacesDisHasItsConventions)
{
    const auto [first, second] = shiftedPair({90, 70}, {6, 2});
#include <snippets/switching.inc>
    Mat firstGrey, secondGrey, ofDis;
    cvtColor(first, firstGrey, COLOR_BGR2GRAY);
    cvtColor(second, secondGrey, COLOR_BGR2GRAY);
    DISOpticalFlow::create(DISOpticalFlow::PRESET_MEDIUM)->calc(firstGrey, secondGrey, ofDis);
    EXPECT_EQ(flow.type(), ofDis.type());
    EXPECT_LT(norm(mean(flow) - mean(ofDis)), 0.5);
    EXPECT_LT(mean(distanceFrom(flow, {6, 2}))[0], 0.1);
}

TEST(Manual, TheTutorialFindsAShiftInEveryWay)
{
    const auto [first, second] = shiftedPair({90, 70}, {6, 2});
    const std::vector<Mat> frames = {first, second, first};
#include <snippets/flowfields.inc>
    EXPECT_EQ(trusted(30, 40), 255);
    EXPECT_EQ(trusted(30, 89), 0);
    EXPECT_LT(mean(distanceFrom(interpolated, {6, 2}))[0], 0.2);
    EXPECT_LT(mean(distanceFrom(flow, {-6, -2}))[0], 0.2);
}

TEST(Manual, TheTutorialOnTrackingFollowsAPanBehindAPost)
{
    const Mat scene = deadLeaves({160, 110}, 3);
    std::vector<Mat> frames(5);
    for (int i = 0; i < 5; ++i)
        frames[i] = scene(Rect(20 - 4 * i, 10 - i, 130, 96)).clone();
    frames[2].colRange(40, 66) = Scalar(0, 255, 255);
    const Rect object(35, 30, 40, 30);
    Mat1b mask(frames[0].size(), 0);
    mask(object) = 255;
    const std::vector<Point> points = {{45, 50}};
#include <snippets/flowfields_tracking.inc>
    EXPECT_LT(norm(steadied[4](object), frames[0](object), NORM_L1) / object.area(), 3);
    EXPECT_EQ(boundingRect(masks[4]), object + Point(16, 4));
    EXPECT_EQ(countNonZero(masks[2].colRange(44, 62)), 0);
    EXPECT_LT(norm(tracks[0][2] - Point2f(53, 52)), 0.5);
    EXPECT_LT(norm(tracks[0][4] - Point2f(61, 54)), 0.1);
}

} // namespace
} // namespace cv::flowfields
