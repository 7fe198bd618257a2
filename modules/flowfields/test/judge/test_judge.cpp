// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "features/lab.hpp"
#include "judge/verdict.hpp"

namespace cv::flowfields {
namespace {

TEST(ConvolutionKernel, AgreesWithTheReference)
{
    constexpr int kTaps = 13;
    RNG random(90);
    for (const int count : {1, 3, 8, 16, 37})
    {
        const Mat1f inputs = randomImage({count, kTaps}, CV_32F, random, -2, 2),
                    weights = randomImage({kConvolutionBlock, kTaps}, CV_32F, random, -1, 1),
                    biases = randomImage({1, kConvolutionBlock}, CV_32F, random, -1, 1);
        Mat1f first;
        for (const auto& version : convolveVersions())
        {
            Mat1f outputs(kConvolutionBlock, count);
            const float* in[kTaps];
            float* out[kConvolutionBlock];
            for (int t = 0; t < kTaps; ++t)
                in[t] = inputs[t];
            for (int j = 0; j < kConvolutionBlock; ++j)
                out[j] = outputs[j];
            version.run({in, kTaps, weights[0], biases[0], out}, count);
            first = first.empty() ? outputs : first;
            EXPECT_TRUE(identical(outputs, first)) << version.name;
            EXPECT_LT(norm(outputs, weights.t() * inputs + repeat(biases, 1, count), NORM_INF), 1e-5);
        }
    }
}

/// The training writes judge_scores.yml beside the weights, from PyTorch's own layers.
TEST(Judge, ScoresAreThoseOfTheTrainedNetwork)
{
    const FileStorage stored(FLOWFIELDS_TEST_DATA "/judge_scores.yml", FileStorage::READ);
    Planes clues(static_cast<int>(stored["clues"]));
    for (int i = 0; i < static_cast<int>(clues.size()); ++i)
    {
        clues[i].create(19, 21);
        clues[i].forEach([i](float& value, const int* at) {
            value = static_cast<float>((7 * i + 3 * at[0] + 5 * at[1]) % 11) / 5 - 1;
        });
    }
    const Planes scores = scoresOf(clues);
    const Mat1f expected = stored["diagonal"].mat();
    ASSERT_EQ(expected.size(), Size(19, kScores));
    for (int i = 0; i < kScores; ++i)
        for (int j = 0; j < expected.cols; ++j)
            EXPECT_NEAR(scores[i](j, j + 2), expected(i, j), 0.05 + 0.01 * std::abs(expected(i, j)));
}

TEST(Judge, PassesOverAFinestLevelThatHasFailed)
{
    const auto [first, second] = shiftedPair({128, 64}, {6, 2});
    Candidates candidates{toLab(first), toLab(second), {}, {}, {}};
    for (int i = 0; i < kCandidateFlows; ++i)
        candidates.flows[i] = Mat2f(first.size(), i == 0 || i == kFluidFlow ? Vec2f(-9, 4) : Vec2f(6, 2));
    for (int level = 1; level < kLevels; ++level)
        for (int y = 0; y < 60; y += 4 << level)
            for (int x = 0; x < 120; x += 4 << level)
                candidates.matches[level].add(Point(x, y), Point(x + 6, y + 2));
    EXPECT_LT(mean(distanceFrom(blendedFlow(candidates.flows, scoresOf(cluesOf(candidates))), {6, 2}))[0],
              0.2);
}

TEST(Blend, AveragesWhatAgreesAndLeavesOutWhatDoesNot)
{
    std::array<Mat2f, kCandidateFlows> flows;
    Planes scores;
    const float values[] = {10.1f, 9.9f, 60, -300, -300, -300, -300},
                weights[kCandidateFlows] = {0.45f, 0.45f, 0.1f};
    for (int i = 0; i < kCandidateFlows; ++i)
    {
        flows[i] = Mat2f(9, 7, Vec2f(values[i], 1));
        scores.emplace_back(3, 2, std::log(weights[i] + 1e-20f));
    }
    EXPECT_LT(largest(distanceFrom(blendedFlow(flows, scores), {10, 1})), 0.12);

    scores.emplace_back(3, 2, std::log(3.f));
    scores.emplace_back(3, 2, 0.f);
    EXPECT_LT(largest(chanceOfBeingRight(scores, {7, 9}) - 0.75 * 0.5), 1e-6);
}

} // namespace
} // namespace cv::flowfields
