// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "paper/describe/scale_space.hpp"

namespace cv::flowfields {
namespace {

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
