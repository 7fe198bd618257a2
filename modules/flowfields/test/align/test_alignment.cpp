// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "align/aligned_frame.hpp"
#include "align/appearance.hpp"
#include "features/contrast.hpp"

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

TEST(GlobalMotion, TheDominantOneIgnoresAMinority)
{
    const Size size(200, 120);
    const Matx33d motion(1.05, 0.02, 3, -0.03, 0.98, -2, 4e-4, 0, 1);
    Matches matches = gridMatches(size, motion);
    for (int i = 0; i < matches.size() / 3; ++i)
        matches.to[i] += Point2f(25, 9);
    std::vector<Point2f> corner = {{199, 0}};
    perspectiveTransform(corner, corner, motion);
    EXPECT_LT(norm(Point2f(flowOfMotion(dominantMotion(matches, size, 1), size)(0, 199)) + Point2f(199, 0) -
                   corner[0]),
              0.05);
}

TEST(GlobalMotion, FewOrCollinearMatchesGiveAShift)
{
    Matches matches;
    EXPECT_EQ(dominantMotion(matches, {90, 90}, 1), Matx33d::eye());
    for (int i = 0; i < 30; ++i)
    {
        matches.add(Point(3 * i, 5), Point(3 * i + 4, 7));
        EXPECT_LT(largest(distanceFrom(flowOfMotion(dominantMotion(matches, {90, 90}, 1), {90, 90}), {4, 2})),
                  0.01)
            << i;
    }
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
