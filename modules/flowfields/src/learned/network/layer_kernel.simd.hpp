// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/floats.hpp"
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
    return ldexpf(1.f, static_cast<int>(whole));
}

inline Floats powerOfTwo(const Floats& whole)
{
    return v_reinterpret_as_f32(v_add(v_shl<23>(v_trunc(whole.lanes)), vx_setall_s32(kBitsOfOne)));
}

template <typename V>
inline V oddsOf(const V& activation, bool asChance)
{
    constexpr float kRounder = 3 << 22;
    const V z = activation * (1.f / (1 << kActivationBits)),
            exponent = z * 3.f / squareRoot(z * z * 0.04f + 1.f);
    const V whole = (exponent + kRounder) - kRounder, rest = exponent - whole;
    const V odds = powerOfTwo(whole) * (((rest * 0.05583f + 0.24264f) * rest + 0.69314f) * rest + 0.99992f);
    return asChance ? odds / (odds + 1.f) : odds;
}

/// A vector of sums of products.
class DotProducts
{
#if defined(__GNUC__) && CV_SSE2 && !defined(CV_FORCE_SIMD128_CPP)
    // With v_int32, whose lanes are 64 bits wide for GCC, it keeps two copies of each sum and runs out of
    // registers, which halves the speed.
    using Lanes = int __attribute__((vector_size(CV_SIMD_WIDTH)));
    using Native = decltype(v_int32::val);
    Lanes sums;

public:
    void start(int value)
    {
        sums = Lanes{} + value;
    }
    void add(const v_int16& a, const v_int16& b)
    {
        sums += Lanes(v_dotprod(a, b).val);
    }
    v_int32 shifted() const
    {
        return v_int32(Native(sums >> kWeightBits));
    }
#else
    v_int32 sums;

public:
    void start(int value)
    {
        sums = vx_setall_s32(value);
    }
    void add(const v_int16& a, const v_int16& b)
    {
        sums = v_dotprod(a, b, sums);
    }
    v_int32 shifted() const
    {
        return v_shr<kWeightBits>(sums);
    }
#endif
};

/// A block has as many sums as fill half of the registers.
constexpr int kBlockSums = CV_SIMD_WIDTH == 64 ? 16 : 8;

template <int kBlockCells>
inline void applyToBlock(const LayerRow& row, int x)
{
    constexpr int kBlockVectors = kBlockCells / kLanes<int>,
                  kBlockOutputs =
                      kBlockSums / kBlockVectors < kOutputGroup ? kBlockSums / kBlockVectors : kOutputGroup;
    for (int output = 0; output < row.outputs; output += kBlockOutputs)
    {
        DotProducts sums[kBlockOutputs][kBlockVectors];
        for (int o = 0; o < kBlockOutputs; ++o)
            for (DotProducts& sum : sums[o])
                sum.start(row.biases[output + o]);
        const ptrdiff_t taps = row.taps;
        const int* weights = row.weights + output * taps;
        for (ptrdiff_t t = 0; t < taps; ++t)
        {
            v_int16 inputs[kBlockVectors];
            for (int i = 0; i < kBlockVectors; ++i)
                inputs[i] = v_reinterpret_as_s16(vx_load(row.inputs[t] + x + i * kLanes<int>));
            for (int o = 0; o < kBlockOutputs; ++o)
            {
                const v_int16 weight = v_reinterpret_as_s16(vx_setall_s32(weights[o * taps + t]));
                for (int i = 0; i < kBlockVectors; ++i)
                    sums[o][i].add(inputs[i], weight);
            }
        }
        const v_int16 floor = vx_setall_s16(static_cast<short>(row.floor));
        for (int o = 0; o < kBlockOutputs; o += 2)
            for (int i = 0; i < kBlockVectors; ++i)
            {
                const ptrdiff_t at =
                    static_cast<ptrdiff_t>(output + o) / 2 * row.planeStride + x + i * kLanes<int>;
                v_int16 both = saturatedPair(sums[o][i].shifted(), sums[o + 1][i].shifted());
                if (row.addend)
                    both = v_add(both, v_reinterpret_as_s16(vx_load(row.addend + at)));
                v_store(row.out + at, v_reinterpret_as_s32(v_max(both, floor)));
            }
    }
}

} // namespace

void applyLayer(const LayerRow& layerRow, int count)
{
    const LayerRow row = layerRow;
    // Rows are padded to 16 cells.
    int x = 0;
    for (; x + 2 * kBlockSums - 16 < count; x += 2 * kBlockSums)
        applyToBlock<2 * kBlockSums>(row, x);
    if (x < count)
        applyToBlock<16>(row, x);
}

void encodeClues(const float* first, float firstGain, const float* second, float secondGain, int count,
                 int* out)
{
    const auto encoded = [](const Floats& value, float gain) {
        const v_int32 bits = v_reinterpret_as_s32((absolute(value) * gain + 1.f).lanes),
                      size = v_shr<kClueShift>(v_sub(bits, vx_setall_s32(kBitsOfOne))),
                      sign = v_shr<31>(v_reinterpret_as_s32(value.lanes));
        return v_sub(v_xor(size, sign), sign);
    };
    for (int x = 0; x < count; x += kWidth<Floats>)
        v_store(out + x, pairOfShorts(encoded(load<Floats>(first + x), firstGain),
                                      encoded(load<Floats>(second + x), secondGain)));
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
