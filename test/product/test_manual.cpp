// Runs the C++ of the README and of the tutorial, which the build extracts.
#include "test_common.hpp"

namespace cv::flowfields {
namespace {

TEST(Manual, TheReadmeFindsAShift)
{
    const auto [first, second] = shiftedPair({90, 70}, {6, 2});
#include <snippets/README.inc>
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
