// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "flow/aligned_frame.hpp"
#include "flow/appearance.hpp"
#include "frame/contrast.hpp"

namespace cv::flowfields {
namespace {

Matches gridMatches(Size size, const Matx33d& motion)
{
    Matches matches;
    for (int y = 0; y < size.height; y += 8)
        for (int x = 0; x < size.width; x += 8)
            matches.add(Point(x, y), mapped(motion, Point(x, y)));
    return matches;
}

TEST(GlobalMotion, UnrelatedAndFlatFramesHaveNone)
{
    const Mat flat(100, 120, CV_8UC1, Scalar(9));
    EXPECT_FALSE(motionOfKeypoints({flat, flat}));
    EXPECT_FALSE(motionOfKeypoints({deadLeaves({200, 150}, 1), deadLeaves({200, 150}, 2)}));
}

TEST(Appearance, ExposureAndSharpnessBecomeAlike)
{
    const Mat sharp = deadLeaves({240, 180}, 3);
    const Matches still = gridMatches(sharp.size(), Matx33d::eye());
    Mat soft, shaken;
    GaussianBlur(sharp, soft, Size(), 2.5);
    blur(sharp, shaken, Size(9, 1));
    for (const FramePair& frames : {FramePair{sharp, soft}, {shaken, sharp}, {sharp, Mat(sharp * 0.6)}})
    {
        FramePair equal = frames;
        EXPECT_TRUE(equaliseAppearance(still, equal));
        EXPECT_LT(norm(equal.first.bytes(), equal.second.bytes()),
                  norm(frames.first.bytes(), frames.second.bytes()) / 3);
    }
    const Mat same = sharp.clone();
    FramePair untouched{sharp, same};
    EXPECT_FALSE(equaliseAppearance(still, untouched));
    EXPECT_TRUE(untouched.first.pixels().data == sharp.data && untouched.second.pixels().data == same.data);
}

TEST(Appearance, DeepFramesKeepWhatLiesBetweenTheLevels)
{
    Mat deep, dim;
    GaussianBlur(Mat(Mat3w(deadLeaves({240, 180}, 3)) * kDeepLevel), deep, Size(), 1);
    deep.convertTo(dim, -1, 0.6, 10 * kDeepLevel);
    FramePair pair{deep, dim};
    ASSERT_TRUE(equaliseAppearance(gridMatches(deep.size(), Matx33d::eye()), pair));
    ASSERT_EQ(pair.second.pixels().type(), CV_16UC3);
    // The result is a linear function of the input to far less than the third of a level that 8 bits would
    // leave.
    Mat1d before, after, line;
    extractChannel(Mat3d(dim.reshape(3, 240 * 180)), before, 1);
    extractChannel(Mat3d(pair.second.pixels().reshape(3, 240 * 180)), after, 1);
    hconcat(before, Mat1d(before.size(), 1.), before);
    solve(before, after, line, DECOMP_SVD);
    EXPECT_LT(norm(before * line, after, NORM_INF), 1);
    EXPECT_NEAR(mean(pair.second.pixels())[1], mean(deep)[1], 2 * kDeepLevel);
}

TEST(Contrast, OnlyANarrowRangeIsStretchedAndBothFramesAlike)
{
    RNG random(91);
    const Mat wide = randomImage({60, 40}, CV_8UC3, random),
              narrow = randomImage({60, 40}, CV_8UC3, random, 180, 210);
    EXPECT_EQ(withFullContrast({wide, narrow}).second.pixels().data, narrow.data);
    const FramePair stretched = withFullContrast({narrow, Mat(narrow + Scalar::all(10))});
    EXPECT_NEAR(mean(stretched.second.bytes() - stretched.first.bytes())[0], 40, 0.5);
    EXPECT_NEAR(mean(stretched.first.bytes())[0], 108, 3);
}

} // namespace
} // namespace cv::flowfields
