// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "dead_leaves.hpp"
#include "flowfields_io/views/warp.hpp"

#include <gtest/gtest.h>

namespace flowfields::io {
namespace {

cv::Mat noisyLeaves(int scene, cv::RNG& random)
{
    cv::Mat3f frame, noise(240, 320);
    cv::GaussianBlur(cv::Mat3f(cv::flowfields::deadLeaves(noise.size(), scene)), frame, cv::Size(), 3);
    random.fill(noise, cv::RNG::NORMAL, 0, 32);
    return frame + noise;
}

TEST(Warp, NoiseThatDrownsTheFinestDetailIsNoCut)
{
    cv::RNG random(1);
    const cv::Mat first = noisyLeaves(1, random);
    const cv::Mat2f still(first.size(), cv::Vec2f());
    EXPECT_FALSE(lookUnrelated(first, noisyLeaves(1, random), still));
    EXPECT_TRUE(lookUnrelated(first, noisyLeaves(2, random), still));
}

} // namespace
} // namespace flowfields::io
