// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/frame.hpp"
#include "frame/halving.hpp"

namespace cv::flowfields {
namespace {

TEST(Frame, ItsCopiesShareEachForm)
{
    const Frame frame(deadLeaves({50, 31}, 1)), copy = std::vector{frame}[0];
    EXPECT_EQ(frame.level(2).size(), Size(13, 8));
    EXPECT_EQ(copy.level(1).level(1).lab().row(0), frame.level(2).lab().row(0));
    frame.form<std::string>() = "made once";
    EXPECT_EQ(copy.form<std::string>(), "made once");
    EXPECT_EQ(frame.detached().form<std::string>(), "");
}

TEST(Frame, ItsHalvesKeepTheirBitsAndHoles)
{
    Mat1b missing(20, 30, uchar(0));
    missing.colRange(0, 11) = 255;
    const Frame half = Frame(Mat1w(missing.size(), 100 * kDeepLevel + 77), missing).level(1);
    EXPECT_EQ(half.pixels().at<ushort>(4, 9), 100 * kDeepLevel + 77);
    EXPECT_EQ(half.bytes().at<uchar>(4, 9), 100);
    EXPECT_EQ(countNonZero(half.missing()), 6 * 10);
    EXPECT_FALSE(half.isSameImage(half.pixels()));
}

TEST(Halving, AgreesWithPyrDown)
{
    RNG random(5);
    for (int trial = 0; trial < 60; ++trial)
    {
        const Size size(random.uniform(1, trial < 20 ? 6 : 150), random.uniform(1, 12));
        const Mat image = randomImage(size, trial % 2 ? CV_8UC1 : CV_8UC3, random);
        Mat expected;
        pyrDown(image, expected, Size(), BORDER_REPLICATE);
        EXPECT_TRUE(identical(halved(image), expected)) << size;
    }
}

} // namespace

} // namespace cv::flowfields
