// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

#include "common/field.hpp"
#include "learned/network/layers.hpp"

namespace cv::flowfields {
namespace {

using Channels = std::vector<Mat1d>;

Channels channelsOf(const Activations& values)
{
    Channels channels;
    for (int c = 0; c < 2 * values.planes(); ++c)
        channels.emplace_back(values.size()).forEach([&](double& value, const int* at) {
            value = channelOf(values.row(at[0], c / 2)[at[1]], c % 2);
        });
    return channels;
}

Layer randomLayer(int side, RNG& random)
{
    Layer layer{kOutputGroup,
                kOutputGroup,
                side,
                true,
                std::vector<int>(side * side * kOutputGroup * kOutputGroup / 2),
                std::vector<int>(kOutputGroup)};
    for (int& both : layer.weights)
        both = bothChannels(random.uniform(-1000, 1000), random.uniform(-1000, 1000));
    for (int& bias : layer.biases)
        bias = random.uniform(0, 1 << 20);
    return layer;
}

/// By OpenCV's filter.
Channels filtered(const Layer& layer, const Channels& inputs)
{
    const int taps = layer.side * layer.side, pairs = layer.inputs / 2;
    Channels outputs;
    for (int o = 0; o < layer.outputs; ++o)
    {
        Mat1d sum(inputs[0].size(), layer.biases[o]), kernel(layer.side, layer.side), part;
        for (int c = 0; c < layer.inputs; ++c)
        {
            for (int tap = 0; tap < taps; ++tap)
                kernel(tap / layer.side, tap % layer.side) =
                    channelOf(layer.weights[(o * taps + tap) * pairs + c / 2], c % 2);
            filter2D(inputs[c], part, CV_64F, kernel, {-1, -1}, 0, BORDER_CONSTANT);
            sum += part;
        }
        for (double& value : sum)
            value = std::max(std::floor(value / (1 << kWeightBits)), 0.);
        outputs.push_back(sum);
    }
    return outputs;
}

TEST(LayerQueue, GivesWhatTheOperationsGiveOneAfterTheOther)
{
    RNG random(112);
    const Layer narrow = randomLayer(1, random), wide = randomLayer(3, random);
    Layer paired = wide;
    paired.weights = weightsForRowPairs(wide.weights, 3 * wide.inputs / 2);
    for (const Size size : {Size(1, 1), Size(3, 2), Size(37, 5), Size(32, 67)})
    {
        BufferPool pool;
        const Activations input(size, kOutputGroup / 2, pool);
        std::generate_n(input.row(0), size.height * input.rowStride(),
                        [&] { return bothChannels(random.uniform(-900, 900), random.uniform(-900, 900)); });
        LayerQueue queue(pool);
        const Activations fine = queue.convolved(narrow, {input});
        queue.addCoarser(queue.convolved(paired, {queue.maxPooled(fine)}), fine);
        const Activations result = queue.convolved(paired, {fine});
        queue.finish();

        Channels expected = filtered(narrow, channelsOf(input)), pooled;
        for (const Mat1d& channel : expected)
            pooled.emplace_back(gridSize(size, 2)).forEach([&](double& value, const int* at) {
                value = largest(channel(Rect(2 * at[1], 2 * at[0], 2, 2) & Rect({}, size)));
            });
        pooled = filtered(wide, pooled);
        for (int c = 0; c < kOutputGroup; ++c)
            expected[c].forEach(
                [&](double& value, const int* at) { value += pooled[c](at[0] / 2, at[1] / 2); });
        expected = filtered(wide, expected);
        const Channels found = channelsOf(result);
        for (int c = 0; c < kOutputGroup; ++c)
            EXPECT_TRUE(identical(found[c], expected[c])) << size << ", channel " << c;
    }
}

TEST(LayerQueue, RefusesWeightsWhoseSumsDoNotFit)
{
    EXPECT_TRUE(throwsMentioning([] { weightsForRowPairs(std::vector<int>(3, bothChannels(0, 11000)), 1); },
                                 {"weights beyond 2.66"}));
}

} // namespace
} // namespace cv::flowfields
