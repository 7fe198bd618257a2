// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/input.hpp"

namespace cv::flowfields {
namespace {

double deviationOf(const Mat& values)
{
    Scalar centre, deviation;
    meanStdDev(values.clone().reshape(1), centre, deviation);
    return deviation[0];
}

TEST(ToneCurve, IsALineUnlessThatFlattensDetail)
{
    RNG random(120);
    Mat bytes = deadLeaves({160, 120}, 1), deep;
    normalize(bytes, bytes, 0, 255, NORM_MINMAX);
    bytes.rowRange(0, 40) = Scalar::all(200);
    bytes.convertTo(deep, CV_32F, 256);
    // A sensor's noise on a plain sky is no detail.
    deep += randomImage(deep.size(), CV_32FC3, random, -20, 20);
    EXPECT_TRUE(identical(prepareFrames(deep, deep, 1).first.bytes(), bytes));
}

TEST(ToneCurve, KeepsTheDetailOfPartsThatLieFarApart)
{
    Mat texture;
    deadLeaves({160, 120}, 2).convertTo(texture, CV_32F, 1. / 255);
    const Rect part(100, 0, 60, 50), rest(0, 60, 160, 60);
    // A window, a marker for no data, and a plateau.
    for (const auto& [gain, offset] : {std::pair(1e3, 1e3), {0., -9999.}, {1., 5000.}})
    {
        Mat frame = texture.clone();
        texture(part).convertTo(frame(part), -1, gain, offset);
        const Mat bytes = prepareFrames(frame, frame, 1).first.bytes();
        EXPECT_GT(deviationOf(bytes(rest)), 15) << offset;
        EXPECT_TRUE(gain == 0 || deviationOf(bytes(part)) > 8) << offset;
        // It never falls.
        Mat1i order;
        sortIdx(frame.reshape(1, 1), order, SORT_EVERY_ROW);
        EXPECT_TRUE(std::is_sorted(order.begin(), order.end(),
                                   [&](int a, int b) { return bytes.data[a] < bytes.data[b]; }));
    }
}

} // namespace
} // namespace cv::flowfields
