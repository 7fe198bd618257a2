// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "paper/describe/scale_space.hpp"

namespace cv::flowfields {
namespace {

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

TEST(LongDescriptors, AreResampledAsEachOfTheirBytesAlone)
{
    RNG random(23);
    const Size size(14, 10);
    for (const int length : {130, 512})
    {
        Mat packed = newDescriptors(size, length);
        ASSERT_LE(packed.channels(), 128);
        ASSERT_EQ(packed.elemSize(), alignSize(length, 64));
        const auto bytesIn = [](const Mat& map) {
            return Mat1b(map.size().area(), static_cast<int>(map.elemSize()), map.data);
        };
        const auto planeOf = [&](const Mat& map, int byte) {
            return Mat(bytesIn(map).col(byte)).clone().reshape(1, map.rows);
        };
        EXPECT_EQ(largest(bytesIn(packed)), 0);
        random.fill(bytesIn(packed), RNG::UNIFORM, 0, 256);
        const FeatureMap small = downsample(packed, 3), large = upsample(small, size);
        for (const int byte : {0, 63, 64, length - 1})
        {
            EXPECT_TRUE(identical(planeOf(small.values, byte), downsample(planeOf(packed, byte), 3).values))
                << byte;
            const FeatureMap alone{planeOf(small.values, byte), small.step, small.origin};
            EXPECT_LE(norm(planeOf(large.values, byte), upsample(alone, size).values, NORM_INF), 1) << byte;
        }
    }
}

} // namespace
} // namespace cv::flowfields
