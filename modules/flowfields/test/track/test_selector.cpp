// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "track/affine_motion.hpp"
#include "track/selector.hpp"

#include <fstream>

namespace cv::flowfields {
namespace {

/// The training has written its own odds for the fourth row of these cues.
TEST(Selector, ComputesWhatWasTrained)
{
    const Size size(12, 8);
    const BufferPool pool;
    const Activations cues(size,
                           (countOfNames(kHistoryCueNames) + countOfNames(kComparisonCueNames)) / 2 +
                               countOfNames(kCandidateCueNames),
                           pool);
    const auto cueAt = [&](int channel, int x, int y) {
        return (channel * size.area() + y * size.width + x) * 7919 % 1024;
    };
    for (int plane = 0; plane < cues.planes(); ++plane)
        for (int y = 0; y < size.height; ++y)
            for (int x = 0; x < size.width; ++x)
                cues.row(y, plane)[x] = bothChannels(cueAt(2 * plane, x, y), cueAt(2 * plane + 1, x, y));
    const Activations scores = Selector::builtIn().scoresOf({cues}, pool);
    std::ifstream file(FLOWFIELDS_TEST_DATA "/trained_selector.txt");
    for (int channel = 0; channel < 5; ++channel)
        for (int x = 0; x < size.width; ++x)
        {
            double expected = NAN;
            ASSERT_TRUE(file >> expected);
            const double z = channelOf(scores.row(3, channel / 2)[x], channel % 2) / 512.;
            EXPECT_NEAR(3 * std::log(2) * z / std::sqrt(1 + z * z / 25), expected, 0.05)
                << channel << " " << x;
        }
}

TEST(Selector, RefusesWeightsForOtherCuesOrOfAnotherLength)
{
    EXPECT_TRUE(throwsMentioning([] { Selector("flowfields-selector 1\nhistory probability\n"); },
                                 {"must begin with", "unseen-for"}));
    EXPECT_TRUE(throwsMentioning([] { Selector(Selector::header() + "1234"); }, {"end before"}));
    EXPECT_TRUE(
        throwsMentioning([] { Selector(Selector::header() + std::string(100'000, '\0')); }, {"go on after"}));
}

TEST(AffineMotion, TheFitIgnoresOutliers)
{
    const AffineFlow truth(0.1f, -0.05f, 7, 0.02f, -0.08f, -3);
    Mat2f flow(100, 200);
    flow.forEach([&](Vec2f& own, const int* at) { own = flowAt(truth, {at[1], at[0]}); });
    flow(Rect(60, 20, 70, 60)) += Scalar(40, 25);
    EXPECT_LT(norm(flowAt(overallFlowOf(flow, Mat1f(flow.size(), 1.f), {}), {200, 100}) - Vec2f(22, -7)),
              0.2);
}

} // namespace
} // namespace cv::flowfields
