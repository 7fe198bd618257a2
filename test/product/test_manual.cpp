// Runs the C++ of the manual, which the build extracts.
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

} // namespace
} // namespace cv::flowfields
