// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "layer_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

LayerKernel applyLayer;
ClueKernel encodeClues;
OddsKernel decodeOdds;

namespace {

constexpr int kBitsOfOne = 127 << 23;
/// The bits of a float are a logarithm in 1 / 2^23. This shift leaves half of it as an activation.
constexpr int kClueShift = 23 + 1 - kActivationBits;

inline float powerOfTwo(float whole)
{
    return ldexpf(1, static_cast<int>(whole));
}

inline Floats powerOfTwo(const Floats& whole)
{
    return v_reinterpret_as_f32(v_add(v_shl<23>(v_trunc(whole.lanes)), vx_setall_s32(kBitsOfOne)));
}

template <typename V>
inline V oddsOf(const V& activation, bool asChance)
{
    constexpr float kRounder = 3 << 22;
    const V z = activation * (1.f / (1 << kActivationBits)), exponent = z * 3.f / squareRoot(z * z * 0.04f + 1.f);
    const V whole = (exponent + kRounder) - kRounder, rest = exponent - whole;
    const V odds = powerOfTwo(whole) * (((rest * 0.05583f + 0.24264f) * rest + 0.69314f) * rest + 0.99992f);
    return asChance ? odds / (odds + 1.f) : odds;
}

/// Sixteen cells of as many outputs as make eight vectors.
inline void applyToBlock(const LayerRow& row, int output, int x)
{
    constexpr int kStep = kLanes<int>, kAcross = 16 / kStep, kOutputs = kOutputGroup / kAcross;
    v_int32 sums[kOutputs][kAcross];
    for (int o = 0; o < kOutputs; ++o)
        for (v_int32& sum : sums[o])
            sum = vx_setall_s32(row.biases[output + o]);
    const ptrdiff_t taps = row.taps;
    const int* weights = row.weights + output * taps;
    for (ptrdiff_t t = 0; t < taps; ++t)
    {
        v_int16 inputs[kAcross];
        for (int i = 0; i < kAcross; ++i)
            inputs[i] = v_reinterpret_as_s16(vx_load(row.inputs[t] + x + i * kStep));
        for (int o = 0; o < kOutputs; ++o)
        {
            const v_int16 weight = v_reinterpret_as_s16(vx_setall_s32(weights[o * taps + t]));
            for (int i = 0; i < kAcross; ++i)
                sums[o][i] = v_dotprod(inputs[i], weight, sums[o][i]);
        }
    }
    const v_int16 floor = vx_setall_s16(static_cast<short>(row.floor));
    for (int o = 0; o < kOutputs; o += 2)
        for (int i = 0; i < kAcross; ++i)
        {
            const ptrdiff_t at = static_cast<ptrdiff_t>(output + o) / 2 * row.planeStride + x + i * kStep;
            v_int16 both = saturatedPair(v_shr<kWeightBits>(sums[o][i]), v_shr<kWeightBits>(sums[o + 1][i]));
            if (row.addend)
                both = v_add(both, v_reinterpret_as_s16(vx_load(row.addend + at)));
            v_store(row.out + at, v_reinterpret_as_s32(v_max(both, floor)));
        }
}

} // namespace

void applyLayer(const LayerRow& layerRow, int count)
{
    const LayerRow row = layerRow;
    for (int x = 0; x < count; x += 16)
        for (int output = 0; output < row.outputs; output += kOutputGroup * kLanes<int> / 16)
            applyToBlock(row, output, x);
}

void encodeClues(const float* first, float firstGain, const float* second, float secondGain, int count, int* out)
{
    const auto encoded = [](const Floats& value, float gain) {
        const v_int32 bits = v_reinterpret_as_s32((absolute(value) * gain + 1.f).lanes),
                      size = v_shr<kClueShift>(v_sub(bits, vx_setall_s32(kBitsOfOne))),
                      sign = v_shr<31>(v_reinterpret_as_s32(value.lanes));
        return v_sub(v_xor(size, sign), sign);
    };
    for (int x = 0; x < count; x += kWidth<Floats>)
        v_store(out + x, pairOfShorts(encoded(load<Floats>(first + x), firstGain), encoded(load<Floats>(second + x), secondGain)));
}

void decodeOdds(const int* scores, bool asChance, int count, float* first, float* second)
{
    for (int x = 0; x < count; x += kWidth<Floats>)
    {
        const v_int32 both = vx_load(scores + x);
        store(first + x, oddsOf<Floats>(v_cvt_f32(v_shr<16>(v_shl<16>(both))), asChance));
        store(second + x, oddsOf<Floats>(v_cvt_f32(v_shr<16>(both)), asChance));
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
