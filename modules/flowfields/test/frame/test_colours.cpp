// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "common/plane_stack.hpp"
#include "frame/lab.hpp"
#include "frame/lab_image.hpp"
#include "paper/describe/scale_space.hpp"
#include "paper/describe/walsh_hadamard.hpp"

namespace cv::flowfields {
namespace {

TEST(Lab, AgreesWithCvtColor)
{
    RNG random(1);
    const Mat bgr = randomImage({200, 100}, CV_8UC3, random);
    Mat expected, actual;
    bgr.convertTo(expected, CV_32F, 1. / 255);
    cvtColor(expected, expected, COLOR_BGR2Lab);
    toLab(bgr).convertTo(actual, CV_32F, 1. / kLabUnit, -1. * kLabOffset / kLabUnit);
    // cvtColor interpolates in a coarse table.
    EXPECT_LT(norm(expected, actual, NORM_INF), 0.6);
}

TEST(Lab, GreyIsNeutralAndKeepsItsOrder)
{
    Mat1b ramp(1, 256);
    for (int i = 0; i < 256; ++i)
        ramp(i) = static_cast<uchar>(i);
    const Mat3w lab = toLab(ramp);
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
    BufferPool pool;
    const Mat3w lab = LabImage(ramp, pool).compact();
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

double walshHadamardByDefinition(const Mat3w& lab, Point centre, int radius, int element)
{
    const auto sign = [&](int basis, int offset) {
        return basis == 0 ? 1 : basis == 1 ? (offset < 0 ? 1 : -1) : (std::abs(offset) > radius / 2 ? 1 : -1);
    };
    const int channel = element % 3, vertical = element / 3 % 3, horizontal = element / 9;
    double sum = 0;
    for (int dy = -radius; dy <= radius; ++dy)
        for (int dx = -radius; dx <= radius; ++dx)
        {
            const Vec3w colour =
                lab(std::clamp(centre.y + dy, 0, lab.rows - 1), std::clamp(centre.x + dx, 0, lab.cols - 1));
            const double value = 1. * (colour[channel] - kLabOffset) / kLabUnit - (channel == 0 ? 50 : 0);
            sum += sign(horizontal, dx) * sign(vertical, dy) * value;
        }
    return std::clamp(128 + kWalshHadamardUnit * sum / std::pow(2 * radius + 1, 2), 0., 255.);
}

TEST(WalshHadamard, AgreesWithTheDefinition)
{
    RNG random(2);
    for (int trial = 0; trial < 12; ++trial)
    {
        const Size size(random.uniform(1, 30), random.uniform(1, 30));
        const int radius = random.uniform(1, 9), step = random.uniform(1, 4);
        const Mat3w lab = toLab(randomImage(size, CV_8UC3, random));
        const Mat1b vectors = walshHadamardVectors(lab, radius, step);
        int row = 0;
        for (int y = 0; y < size.height; y += step)
            for (int x = 0; x < size.width; x += step, ++row)
                for (int i = 0; i < kWalshHadamardStride; ++i)
                    ASSERT_NEAR(vectors(row, i),
                                i < 27 ? walshHadamardByDefinition(lab, {x, y}, radius, i) : 0, 0.501)
                        << "trial " << trial << " at " << Point(x, y) << " element " << i;
        EXPECT_EQ(row, vectors.rows);
    }
}

TEST(ScaleSpace, DownsamplingAveragesBlocksWithAReplicatedBorder)
{
    RNG random(3);
    const Mat1b image = randomImage({23, 14}, CV_8UC1, random);
    for (const int factor : {1, 2, 3, 6, 16})
    {
        const Mat1b small = downsample(image, factor).values;
        ASSERT_EQ(small.size(), Size(divUp(23, factor), divUp(14, factor)));
        for (int y = 0; y < small.rows; ++y)
            for (int x = 0; x < small.cols; ++x)
            {
                double sum = 0;
                for (int i = 0; i < factor * factor; ++i)
                    sum +=
                        image(std::min(y * factor + i / factor, 13), std::min(x * factor + i % factor, 22));
                EXPECT_NEAR(small(y, x), sum / (factor * factor), 0.501);
            }
    }
}

TEST(ScaleSpace, LowPassKeepsSlowWavesInPlaceAndRemovesFastOnes)
{
    Mat1f slow(40, 203), both(slow.size());
    for (int y = 0; y < slow.rows; ++y)
        for (int x = 0; x < slow.cols; ++x)
        {
            slow(y, x) = static_cast<float>(std::sin(x / 12.));
            both(y, x) = slow(y, x) + (x % 2 ? 1.f : -1.f);
        }
    const Mat smoothed = upsample(downsample(both, 4), both.size()).values;
    ASSERT_EQ(smoothed.size(), both.size());
    EXPECT_LT(norm(smoothed.colRange(20, 180), slow.colRange(20, 180), NORM_INF), 0.02);
}

} // namespace
} // namespace cv::flowfields
