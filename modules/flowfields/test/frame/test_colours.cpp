// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "common/plane_stack.hpp"
#include "frame/lab_image.hpp"
#include "frame/lab_kernel.hpp"

namespace cv::flowfields {
namespace {

TEST(Lab, AgreesWithCvtColor)
{
    RNG random(1);
    const Mat bgr = randomImage({200, 100}, CV_8UC3, random);
    Mat expected, actual;
    bgr.convertTo(expected, CV_32F, 1. / 255);
    cvtColor(expected, expected, COLOR_BGR2Lab);
    toLabChannels(bgr).convertTo(actual, CV_32F, 1. / kLabUnit, -1. * kLabOffset / kLabUnit);
    // cvtColor interpolates in a coarse table.
    EXPECT_LT(norm(expected, actual, NORM_INF), 0.6);
}

TEST(Lab, GreyIsNeutralAndKeepsItsOrder)
{
    Mat1b ramp(1, 256);
    for (int i = 0; i < 256; ++i)
        ramp(i) = static_cast<uchar>(i);
    const Mat4w lab = toLab(ramp);
    for (int i = 0; i < 256; ++i)
    {
        EXPECT_EQ(lab(i)[1], kLabOffset);
        EXPECT_EQ(lab(i)[2], kLabOffset);
        EXPECT_GT(lab(i)[0], i > 0 ? lab(i - 1)[0] : 0);
    }
    EXPECT_EQ(lab(255)[0], kLabOffset + 100 * kLabUnit);
}

TEST(Lab, DeepFramesAgreeWithCvtColorBetweenTheLevels)
{
    // A slow grey ramp, in which 8 bits would show steps of 0.4.
    Mat1w ramp(1, 2000);
    for (int x = 0; x < ramp.cols; ++x)
        ramp(x) = static_cast<ushort>(100 * kDeepLevel + x);
    const Mat4w lab = toLab(ramp);
    for (int x = 0; x < ramp.cols; ++x)
    {
        const double linear = std::pow((ramp(x) / (255. * kDeepLevel) + 0.055) / 1.055, 2.4);
        ASSERT_NEAR((lab(x)[0] - kLabOffset) / double(kLabUnit), 116 * std::cbrt(linear) - 16, 0.03) << x;
    }
}

TEST(Lab, TheSplineFollowsAWaveBetweenThePixels)
{
    const auto wave = [](double x, double y) { return 16000 + 8000 * std::sin(0.6 * x + 0.4 * y); };
    Mat3w lab(40, 64);
    lab.forEach(
        [&](Vec3w& value, const int* at) { value = Vec3w::all(saturate_cast<ushort>(wave(at[1], at[0]))); });
    BufferPool pool;
    const LabImage spline = LabImage(lab).asSpline(pool);
    const PlaneStack<float> rows({lab.cols, 1}, 5);
    for (const float shift : {0.f, 0.02f, 0.3f, 0.5f, 0.97f})
    {
        std::fill_n(rows.row(0, 0), lab.cols, shift);
        std::fill_n(rows.row(0, 1), lab.cols, -shift / 2);
        fastest(warpVersions())(spline.pixels(), 20, 1, rows.row(0, 0), rows.row(0, 1), lab.cols,
                                rows.row(0, 2), rows.planeStride());
        // This is a five-hundredth of a pixel on the wave's flank.
        for (int x = 10; x < lab.cols - 10; ++x)
            ASSERT_NEAR(rows.row(0, 2)[x], wave(x + 1. * shift, 20 - shift / 2), 10) << shift;
    }
}

} // namespace
} // namespace cv::flowfields
