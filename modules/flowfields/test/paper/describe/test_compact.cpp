// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "paper/describe/compact.hpp"

namespace cv::flowfields {
namespace {

/// One plane per direction, in floating point and with OpenCV's filters.
std::vector<Mat1f> smoothedDirections(const Mat3f& lab, float radius)
{
    Mat1f lightness, dx, dy;
    extractChannel(lab, lightness, 0);
    Sobel(lightness, dx, CV_32F, 1, 0, 1, 0.5, 0, BORDER_REPLICATE);
    Sobel(lightness, dy, CV_32F, 0, 1, 1, 0.5, 0, BORDER_REPLICATE);
    const double sigma = kCompactCellWidth * radius;
    const int side = 2 * std::max(1, cvRound(2 * sigma)) + 1;
    std::vector<Mat1f> planes(kCompactDirections);
    for (int d = 0; d < kCompactDirections; ++d)
    {
        const double c = std::cos(d * CV_PI / 4), s = std::sin(d * CV_PI / 4);
        const Mat excess = c * dx + s * dy - abs(s * dx - c * dy);
        GaussianBlur(Mat(max(excess, 0)), planes[d], Size(side, side), sigma, sigma, BORDER_REPLICATE);
    }
    return planes;
}

TEST(Compact, AgreesWithTheDefinition)
{
    const Mat frame = shiftedPair({45, 70}, {}).first;
    const Mat4w fixed = toLab(frame);
    Mat3f lab;
    toLabChannels(frame).convertTo(lab, CV_32F, 1. / kLabUnit, -1. * kLabOffset / kLabUnit);
    const std::pair<float, std::vector<Point>> hexagons[] = {
        {2.4f, {{0, 0}, {1, 2}, {-1, 2}, {-2, 0}, {-1, -2}, {1, -2}, {2, 0}}},
        {5.f, {{0, 0}, {3, 4}, {-3, 4}, {-5, 0}, {-3, -4}, {3, -4}, {5, 0}}}};
    for (const auto& [radius, cells] : hexagons)
    {
        const std::vector<Mat1f> planes = smoothedDirections(lab, radius);
        const Mat descriptors = compactDescriptors(fixed, radius);
        for (int y = 0; y < lab.rows; ++y)
            for (int x = 0; x < lab.cols; ++x)
            {
                std::vector<double> gradients;
                for (const Point cell : cells)
                    for (const Mat1f& plane : planes)
                        gradients.push_back(plane(std::clamp(y + cell.y, 0, lab.rows - 1),
                                                  std::clamp(x + cell.x, 0, lab.cols - 1)));
                const double total = sum(gradients)[0] + kCompactSoftness;
                const uchar* actual = descriptors.ptr(y, x);
                // Fixed point loses a few hundredths of a unit of gradient, which the root magnifies near
                // zero.
                for (size_t i = 0; i < gradients.size(); ++i)
                    ASSERT_NEAR(std::pow((actual[i] + 0.5) / kCompactNorm, 2) * total, gradients[i],
                                0.05 + 0.004 * total + 0.1 * gradients[i])
                        << Point(x, y) << " element " << i;
                ASSERT_NEAR(actual[56], lab(y, x)[0], 1);
                ASSERT_NEAR(actual[58], std::clamp(128 + kCompactChromaGain * lab(y, x)[1], 0.f, 255.f), 1);
                ASSERT_NEAR(actual[63], std::clamp(128 + kCompactChromaGain * lab(y, x)[2], 0.f, 255.f), 1);
            }
    }
}

TEST(Compact, ScalesAreTwiceAsDenseAsTheSearch)
{
    const auto maps = compactScales(toLab(shiftedPair({45, 70}, {}).first), 1.5f, {8, 6, 4, 3, 2, 1});
    for (const auto& [scale, step] : {std::pair(1, 1), {2, 1}, {3, 1}, {4, 2}, {6, 2}, {8, 4}})
    {
        EXPECT_EQ(maps.at(scale).step, step);
        EXPECT_EQ(maps.at(scale).values.size(), Size(divUp(45, step), divUp(70, step)));
    }
}

} // namespace
} // namespace cv::flowfields
