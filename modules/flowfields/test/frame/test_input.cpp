// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/input.hpp"

namespace cv::flowfields {
namespace {

std::pair<Mat, Mat> fullRangePair()
{
    auto [first, second] = shiftedPair({120, 80}, {4, 2});
    normalize(first, first, 0, 255, NORM_MINMAX);
    // Darker, which a mapping of its own would undo.
    return {first, second * 0.7};
}

Mat converted(const Mat& frame, int depth, double scale, double offset = 0)
{
    Mat result;
    frame.convertTo(result, depth, scale, offset);
    return result;
}

TEST(Frames, AnyDepthAndRangeGivesTheEightBitImage)
{
    const auto expected = fullRangePair();
    const std::tuple<int, double, double> encodings[] = {
        {CV_16U, 257, 0},    {CV_16U, 16, 0},        {CV_16U, 2, 30000},    {CV_16S, 100, -9000},
        {CV_8S, 1, -128},    {CV_32S, 1e6, -7},      {CV_32F, 1. / 255, 0}, {CV_32F, 1, 0},
        {CV_32F, 0.01, 293}, {CV_32F, 1e-20, 0},     {CV_32F, 1e36, -1e38}, {CV_16F, 1, 0},
        {CV_64F, 1e-3, 1e9}, {CV_64F, 7e305, -9e307}};
    for (const auto& [depth, scale, offset] : encodings)
    {
        const FramePair frames = prepareFrames(converted(expected.first, depth, scale, offset),
                                               converted(expected.second, depth, scale, offset), 40);
        EXPECT_TRUE(identical(frames.first.bytes(), expected.first))
            << depthToString(depth) << " times " << scale;
        EXPECT_TRUE(identical(frames.second.bytes(), expected.second))
            << depthToString(depth) << " times " << scale;
    }
}

TEST(Frames, AFewExtremePixelsDoNotFlattenTheRest)
{
    const auto pair = fullRangePair();
    Mat first = converted(pair.first, CV_32F, 4), second = converted(pair.second, CV_32F, 4);
    first(Rect(3, 3, 4, 4)).setTo(65535);
    second(Rect(50, 3, 2, 2)).setTo(-1e30);
    Scalar mean, expected, actual;
    meanStdDev(pair.first.rowRange(10, 80), mean, expected);
    meanStdDev(prepareFrames(first, second, 40).first.bytes().rowRange(10, 80), mean, actual);
    EXPECT_GT(actual[1], 0.7 * expected[1]);
}

TEST(Frames, AlphaDoesNotAffectTheMapping)
{
    const auto pair = fullRangePair();
    Mat first, second;
    cvtColor(converted(pair.first, CV_16U, 4), first, COLOR_BGR2BGRA);
    cvtColor(converted(pair.second, CV_16U, 4), second, COLOR_BGR2BGRA);
    EXPECT_TRUE(identical(prepareFrames(first, second, 40).first.bytes(), pair.first));
}

} // namespace
} // namespace cv::flowfields
