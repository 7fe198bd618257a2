// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "frame/lab_kernel.hpp"
#include "paper/describe/walsh_hadamard.hpp"

namespace cv::flowfields {
namespace {

double walshHadamardByDefinition(const Mat4w& lab, Point centre, int radius, int element)
{
    const auto sign = [&](int basis, int offset) {
        return basis == 0 ? 1 : basis == 1 ? (offset < 0 ? 1 : -1) : (std::abs(offset) > radius / 2 ? 1 : -1);
    };
    const int channel = element % 3, vertical = element / 3 % 3, horizontal = element / 9;
    double sum = 0;
    for (int dy = -radius; dy <= radius; ++dy)
        for (int dx = -radius; dx <= radius; ++dx)
        {
            const Vec4w colour =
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
        const Mat4w lab = toLab(randomImage(size, CV_8UC3, random));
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

} // namespace

} // namespace cv::flowfields
