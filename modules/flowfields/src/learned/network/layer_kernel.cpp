// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "layer_kernel.simd.hpp"

#include "layers.hpp"

namespace cv::flowfields {
namespace {

/// Of one output at one cell, over a range of taps. Each output has `stride` weights.
int64_t sumOfTaps(const LayerRow& row, int output, int x, Range taps, int stride)
{
    int64_t sum = 0;
    for (int t = taps.start; t < taps.end; ++t)
        for (int k = 0; k < 2; ++k)
            sum += int64_t{channelOf(row.inputs[t][x], k)} * channelOf(row.weights[output * stride + t], k);
    return sum;
}

/// Writes the row that starts at `start` from `sumAt(output, x)`, which is without the bias.
template <typename SumAt>
void writeSums(const LayerRow& row, int start, int count, const SumAt& sumAt)
{
    for (int x = 0; x < count; ++x)
        for (int output = 0; output < row.outputs; output += 2)
        {
            const int at = start + output / 2 * row.planeStride + x;
            const auto result = [&](int half) {
                const int64_t sum = row.biases[output + half] + sumAt(output + half, x);
                const int added = saturate_cast<short>(static_cast<int>(sum) >> kWeightBits) +
                                  (row.addend ? channelOf(row.addend[at], half) : 0);
                return std::clamp(added, row.floor, SHRT_MAX);
            };
            row.out[at] = bothChannels(result(0), result(1));
        }
}

void applyLayerReference(const LayerRow& row, int count)
{
    writeSums(row, 0, count, [&](int output, int x) {
        return sumOfTaps(row, output, x, {0, row.taps}, row.taps);
    });
}

void applyLayerToRowPairReference(const LayerRow& row, int rowStride, int count)
{
    for (int lower = 0; lower <= (rowStride != 0); ++lower)
        writeSums(row, lower * rowStride, count, [&](int output, int x) {
            const auto m = [&](int group) {
                return sumOfTaps(row, output, x, Range(0, row.taps) + group * row.taps, 4 * row.taps);
            };
            return (lower ? m(1) - m(2) + m(3) : m(0) + m(1) + m(2)) >> 1;
        });
}

void encodeCuesReference(const float* first, float firstGain, const float* second, float secondGain,
                         int count, int* out)
{
    const auto encoded = [](float value, float gain) {
        int exponent = 0;
        const double fraction = 2 * std::frexp(std::abs(value) * gain + 1, &exponent) - 1;
        const int size = cvFloor((exponent - 1 + fraction) / 2 * (1 << kActivationBits));
        return value < 0 ? -size : size;
    };
    for (int x = 0; x < count; ++x)
        out[x] = bothChannels(encoded(first[x], firstGain), encoded(second[x], secondGain));
}

void decodeOddsReference(const int* scores, bool asProbability, int count, float* first, float* second)
{
    for (int x = 0; x < count; ++x)
    {
        first[x] = cpu_baseline::oddsOf(static_cast<float>(channelOf(scores[x], 0)), asProbability);
        second[x] = cpu_baseline::oddsOf(static_cast<float>(channelOf(scores[x], 1)), asProbability);
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS_WITH_VNNI(LayerKernel, applyLayer)
FLOWFIELDS_DEFINE_VERSIONS_WITH_VNNI(RowPairKernel, applyLayerToRowPair)
FLOWFIELDS_DEFINE_VERSIONS(CueKernel, encodeCues)
FLOWFIELDS_DEFINE_VERSIONS(OddsKernel, decodeOdds)

} // namespace cv::flowfields
