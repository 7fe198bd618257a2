// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/floats.hpp"
#include "layer_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

LayerKernel applyLayer;
RowPairKernel applyLayerToRowPair;
CueKernel encodeCues;
OddsKernel decodeOdds;

namespace {

constexpr int kBitsOfOne = 127 << 23;
/// The bits of a float are a logarithm in 1 / 2^23. This shift leaves half of it as an activation.
constexpr int kCueShift = 23 + 1 - kActivationBits;

inline float powerOfTwo(float whole)
{
    return ldexpf(1.f, static_cast<int>(whole));
}

inline Floats powerOfTwo(const Floats& whole)
{
    return v_reinterpret_as_f32(v_add(v_shl<23>(v_trunc(whole.lanes)), vx_setall_s32(kBitsOfOne)));
}

template <typename V>
inline V oddsOf(const V& activation, bool asProbability)
{
    constexpr float kRounder = 3 << 22;
    const V z = activation * (1.f / (1 << kActivationBits)),
            exponent = z * 3.f / squareRoot(z * z * 0.04f + 1.f);
    const V whole = (exponent + kRounder) - kRounder, rest = exponent - whole;
    const V odds = powerOfTwo(whole) * (((rest * 0.05583f + 0.24264f) * rest + 0.69314f) * rest + 0.99992f);
    return asProbability ? odds / (odds + 1.f) : odds;
}

/// A vector of sums of products. The sums beyond the end of a row mean nothing and may wrap around.
class DotProducts
{
#if defined(__GNUC__) && CV_SSE2 && !defined(CV_FORCE_SIMD128_CPP)
    // With v_int32, whose lanes are 64 bits wide for GCC, it keeps two copies of each sum and runs out of
    // registers, which halves the speed.
    using Lanes = unsigned __attribute__((vector_size(CV_SIMD_WIDTH)));
    Lanes sums;

public:
    void start(const v_int32& values)
    {
        sums = Lanes(values.val);
    }
    void add(const v_int16& a, const v_int16& b)
    {
#if CV_SIMD_WIDTH == 64 && defined(__AVX512VNNI__)
        sums = Lanes(_mm512_dpwssd_epi32(__m512i(sums), a.val, b.val));
#elif CV_SIMD_WIDTH == 32 && defined(__AVXVNNI__)
        sums = Lanes(_mm256_dpwssd_avx_epi32(__m256i(sums), a.val, b.val));
#else
        sums += Lanes(v_dotprod(a, b).val);
#endif
    }
    v_int32 values() const
    {
        return v_int32(decltype(v_int32::val)(sums));
    }
#else
    v_int32 sums;

public:
    void start(const v_int32& values)
    {
        sums = values;
    }
    void add(const v_int16& a, const v_int16& b)
    {
#if CV_NEON && defined(__aarch64__) && !defined(CV_FORCE_SIMD128_CPP)
        // All lanes of `b` hold the same two weights. v_dotprod would take both vectors apart for each sum.
        const int32x4_t pairs = vreinterpretq_s32_s16(a.val);
        sums.val = vmlal_laneq_s16(vmlal_laneq_s16(sums.val, vmovn_s32(pairs), b.val, 0),
                                   vshrn_n_s32(pairs, 16), b.val, 1);
#else
        sums = v_dotprod(a, b, sums);
#endif
    }
    v_int32 values() const
    {
        return sums;
    }
#endif
};

/// A block has as many sums as fill half of the registers.
#ifdef __aarch64__
constexpr int kBlockSums = 16;
#else
constexpr int kBlockSums = CV_SIMD_WIDTH == 64 ? 16 : 8;
#endif
constexpr int kBlockCells = CV_SIMD_WIDTH == 64 ? 32 : 16;

/// The sums of a few outputs at `kCells` cells.
template <int kCells>
struct SumBlock
{
    static constexpr int kVectors = kCells / kLanes<int>, kOutputs = kBlockSums / kVectors < kOutputGroup
                                                                         ? kBlockSums / kVectors
                                                                         : kOutputGroup;
    DotProducts sums[kOutputs][kVectors];

    template <typename ValueOf>
    CV_ALWAYS_INLINE void start(const ValueOf& valueOf)
    {
        for (int o = 0; o < kOutputs; ++o)
            for (int i = 0; i < kVectors; ++i)
                sums[o][i].start(valueOf(o, i));
    }

    /// The weights of the outputs lie `stride` apart.
    CV_ALWAYS_INLINE void add(const int* const* inputs, ptrdiff_t taps, int x, const int* weights,
                              ptrdiff_t stride)
    {
        for (ptrdiff_t t = 0; t < taps; ++t)
        {
            v_int16 values[kVectors];
            for (int i = 0; i < kVectors; ++i)
                values[i] = v_reinterpret_as_s16(vx_load(inputs[t] + x + i * kLanes<int>));
            for (int o = 0; o < kOutputs; ++o)
            {
                const v_int16 weight = v_reinterpret_as_s16(vx_setall_s32(weights[o * stride + t]));
                for (int i = 0; i < kVectors; ++i)
                    sums[o][i].add(values[i], weight);
            }
        }
    }

    /// `first` is the place of the block's first value in the row's outputs.
    template <int kShift>
    CV_ALWAYS_INLINE void store(const LayerRow& row, ptrdiff_t first) const
    {
        const v_int16 floor = vx_setall_s16(static_cast<short>(row.floor));
        for (int o = 0; o < kOutputs; o += 2)
            for (int i = 0; i < kVectors; ++i)
            {
                const ptrdiff_t at = first + o / 2 * row.planeStride + i * kLanes<int>;
                v_int16 both =
                    saturatedPair(v_shr<kShift>(sums[o][i].values()), v_shr<kShift>(sums[o + 1][i].values()));
                if (row.addend)
                    both = v_add(both, v_reinterpret_as_s16(vx_load(row.addend + at)));
                v_store(row.out + at, v_reinterpret_as_s32(v_max(both, floor)));
            }
    }
};

template <int kCells>
inline void applyToBlock(const LayerRow& row, int x)
{
    for (ptrdiff_t output = 0; output < row.outputs; output += SumBlock<kCells>::kOutputs)
    {
        SumBlock<kCells> block;
        block.start([&](int o, int) { return vx_setall_s32(row.biases[output + o]); });
        block.add(row.inputs, row.taps, x, row.weights + output * row.taps, row.taps);
        block.template store<kWeightBits>(row, output / 2 * row.planeStride + x);
    }
}

template <int kCells>
inline void applyToBlockPair(const LayerRow& row, int rowStride, int x)
{
    using Block = SumBlock<kCells>;
    const ptrdiff_t taps = row.taps;
    for (ptrdiff_t output = 0; output < row.outputs; output += Block::kOutputs)
    {
        Block block;
        const int* weights = row.weights + 4 * output * taps;
        // The sums of m2, which are kept in memory, and then those of m1 - m2.
        int kept[Block::kOutputs][kCells];
        block.start([](int, int) { return vx_setzero_s32(); });
        block.add(row.inputs + 2 * taps, taps, x, weights + 2 * taps, 4 * taps);
        block.start([&](int o, int i) {
            v_store(kept[o] + i * kLanes<int>, block.sums[o][i].values());
            return vx_setall_s32(2 * row.biases[output + o]);
        });
        block.add(row.inputs + taps, taps, x, weights + taps, 4 * taps);
        block.start([&](int o, int i) {
            const v_int32 m1 = block.sums[o][i].values(), m2 = vx_load(kept[o] + i * kLanes<int>);
            v_store(kept[o] + i * kLanes<int>, v_sub(m1, m2));
            return v_add(m1, m2);
        });
        block.add(row.inputs, taps, x, weights, 4 * taps);
        block.template store<kWeightBits + 1>(row, output / 2 * row.planeStride + x);
        if (rowStride == 0)
            continue;
        block.start([&](int o, int i) { return vx_load(kept[o] + i * kLanes<int>); });
        block.add(row.inputs + 3 * taps, taps, x, weights + 3 * taps, 4 * taps);
        block.template store<kWeightBits + 1>(row, rowStride + output / 2 * row.planeStride + x);
    }
}

} // namespace

void applyLayer(const LayerRow& layerRow, int count)
{
    const LayerRow row = layerRow;
    // Rows are padded to 16 cells.
    int x = 0;
    for (; x + kBlockCells - 16 < count; x += kBlockCells)
        applyToBlock<kBlockCells>(row, x);
    if (x < count)
        applyToBlock<16>(row, x);
}

void applyLayerToRowPair(const LayerRow& layerRow, int rowStride, int count)
{
    const LayerRow row = layerRow;
    int x = 0;
    for (; x + kBlockCells - 16 < count; x += kBlockCells)
        applyToBlockPair<kBlockCells>(row, rowStride, x);
    if (x < count)
        applyToBlockPair<16>(row, rowStride, x);
}

void encodeCues(const float* first, float firstGain, const float* second, float secondGain, int count,
                int* out)
{
    const auto encoded = [](const Floats& value, float gain) {
        const v_int32 bits = v_reinterpret_as_s32((absolute(value) * gain + 1.f).lanes),
                      size = v_shr<kCueShift>(v_sub(bits, vx_setall_s32(kBitsOfOne))),
                      sign = v_shr<31>(v_reinterpret_as_s32(value.lanes));
        return v_sub(v_xor(size, sign), sign);
    };
    for (int x = 0; x < count; x += kWidth<Floats>)
        v_store(out + x, pairOfShorts(encoded(load<Floats>(first + x), firstGain),
                                      encoded(load<Floats>(second + x), secondGain)));
}

void decodeOdds(const int* scores, bool asProbability, int count, float* first, float* second)
{
    for (int x = 0; x < count; x += kWidth<Floats>)
    {
        const v_int32 both = vx_load(scores + x);
        store(first + x, oddsOf<Floats>(v_cvt_f32(v_shr<16>(v_shl<16>(both))), asProbability));
        store(second + x, oddsOf<Floats>(v_cvt_f32(v_shr<16>(both)), asProbability));
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
