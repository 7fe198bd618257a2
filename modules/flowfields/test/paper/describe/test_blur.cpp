// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_image.hpp"
#include "paper/describe/blur.hpp"

namespace cv::flowfields {
namespace {

TEST(BandBlur, BandsAgreeWithGaussianBlur)
{
    RNG random(71);
    for (const Size size : {Size(1, 1), Size(2, 9), Size(90, 41)})
        for (const int reach : {1, 4})
        {
            const Mat3w image = randomImage(size, CV_16UC3, random, 0, 32768);
            Mat expected, actual(size, CV_16UC3);
            image.convertTo(expected, CV_32F);
            GaussianBlur(expected, expected, Size(2 * reach + 1, 2 * reach + 1), 1.5, 1.5, BORDER_REPLICATE);
            const BandBlur blur(size, 3, 1.5f, reach);
            for (int top = 0; top < size.height; top += 7)
            {
                const Range rows(top, std::min(top + 7, size.height));
                blur.blur([&](int y, ushort* out) { std::copy_n(image.ptr<ushort>(y), 3 * size.width, out); },
                          rows, actual.rowRange(rows).reshape(1));
            }
            actual.convertTo(actual, CV_32F);
            EXPECT_LE(norm(actual, expected, NORM_INF), 2 * reach + 3) << size;
        }
}

TEST(Warp, FollowsKeysKernel)
{
    RNG random(72);
    const Mat3w image = randomImage({9, 7}, CV_16UC3, random, 0, 32768);
    const LabImage padded(image);
    const auto keys = [](double d) {
        constexpr double a = -0.65;
        return d < 1 ? (a + 2) * d * d * d - (a + 3) * d * d + 1 : a * (d * d * d - 5 * d * d + 8 * d - 4);
    };
    for (int trial = 0; trial < 300; ++trial)
    {
        const Point2f at = Point2f(Point(random.uniform(-400, 2600), random.uniform(-400, 2000))) / 256;
        const Point2d inside(std::clamp(at.x, 0.f, 8.f), std::clamp(at.y, 0.f, 6.f));
        Vec3d expected;
        for (int y = cvFloor(inside.y) - 1; y <= cvFloor(inside.y) + 2; ++y)
            for (int x = cvFloor(inside.x) - 1; x <= cvFloor(inside.x) + 2; ++x)
                expected += Vec3d(image(std::clamp(y, 0, 6), std::clamp(x, 0, 8))) *
                            keys(std::abs(x - inside.x)) * keys(std::abs(y - inside.y));
        Mat1f flow(2, 16, 0.f), actual(3, 16);
        flow(0, 0) = at.x;
        flow(1, 0) = at.y;
        fastest(warpVersions())(padded.pixels(), 0, 1, flow[0], flow[1], 1, actual[0], actual.cols);
        for (int c = 0; c < 3; ++c)
            ASSERT_NEAR(actual(c, 0), expected[c], 8) << at;
    }
}

} // namespace
} // namespace cv::flowfields
