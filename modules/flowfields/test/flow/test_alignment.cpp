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
    for (const FramePair& frames : {FramePair{sharp, soft}, {shaken, sharp}, {sharp, sharp * 0.6}})
    {
        const FramePair equal = withEqualAppearance(frames, still);
        EXPECT_LT(norm(equal.first, equal.second), norm(frames.first, frames.second) / 3);
    }
    const Mat same = sharp.clone();
    const FramePair untouched = withEqualAppearance({sharp, same}, still);
    EXPECT_TRUE(untouched.first.data == sharp.data && untouched.second.data == same.data);
}

TEST(Contrast, OnlyANarrowRangeIsStretchedAndBothFramesAlike)
{
    RNG random(91);
    const Mat wide = randomImage({60, 40}, CV_8UC3, random),
              narrow = randomImage({60, 40}, CV_8UC3, random, 180, 210);
    EXPECT_EQ(withFullContrast({wide, narrow}).second.data, narrow.data);
    const FramePair stretched = withFullContrast({narrow, narrow + Scalar::all(10)});
    EXPECT_NEAR(mean(stretched.second - stretched.first)[0], 40, 0.5);
    EXPECT_NEAR(mean(stretched.first)[0], 108, 3);
}

} // namespace
} // namespace cv::flowfields
