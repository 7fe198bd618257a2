#include "../common/intrinsics.hpp"
#include "census_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA
{

CensusKernel census;

namespace
{

constexpr int kShorts = kLanes<short>;
/// A row of a patch is compared in strips of 32 values, which is the whole row up to a radius of 4.
constexpr int kStrip = kCensusOverread, kVectors = kStrip / kShorts;

/// Lane i of vector `at` in the pattern L a b L a b ... of a patch's row holds channel (at + i) % 3.
struct Tables
{
    /// All bits set where that channel is 0.
    short isFirstChannel[kShorts + 2] = {};
    /// The two bytes of that channel, as a shuffle's indices.
    short channelBytes[kShorts + 2] = {};
    /// From `kStrip - n` on, all bits set in the first n lanes.
    short leading[2 * kStrip] = {};

    constexpr Tables()
    {
        for (int i = 0; i < kShorts + 2; ++i)
        {
            isFirstChannel[i] = static_cast<short>(i % 3 == 0 ? -1 : 0);
            channelBytes[i] = static_cast<short>(0x0100 + 0x0202 * (i % 3));
        }
        for (int i = 0; i < kStrip; ++i)
            leading[i] = -1;
    }
};
constexpr Tables kTables;

/// Repeats the colour in the first three lanes over all lanes, starting with channel `start`.
inline v_int16 repeatColour(const v_int16& colour, int start)
{
#if CV_AVX2 && CV_SIMD_WIDTH == 32
    // Universal intrinsics have no byte shuffle.
    const __m256i everywhere = _mm256_broadcastq_epi64(_mm256_castsi256_si128(colour.val));
    return v_int16(_mm256_shuffle_epi8(everywhere, vx_load(kTables.channelBytes + start).val));
#else
    short channels[kShorts];
    v_store(channels, colour);
    const auto only = [&](int channel) {
        return v_and(vx_setall_s16(channels[channel]), vx_load(kTables.isFirstChannel + (start + 3 - channel) % 3));
    };
    return v_or(v_or(only(0), only(1)), only(2));
#endif
}

struct WholePatch
{
    const uint16_t* centre;

    v_int16 operator()(ptrdiff_t at) const { return v_reinterpret_as_s16(vx_load(centre + at)); }
};

struct InterpolatedPatch
{
    const uint16_t *topLeft, *topRight, *bottomLeft, *bottomRight;
    v_uint16 weights[4];

    v_int16 operator()(ptrdiff_t at) const
    {
        const auto part = [&](const uint16_t* corner, int i) { return v_mul_hi(vx_load(corner + at), weights[i]); };
        return v_reinterpret_as_s16(v_add_wrap(v_add_wrap(part(topLeft, 0), part(topRight, 1)),
                                               v_add_wrap(part(bottomLeft, 2), part(bottomRight, 3))));
    }
};

/// Inlined, the sums stay in registers. Unrolling the rows would spill them.
template <bool OneStrip, typename Patch>
CV_ALWAYS_INLINE int countDifferences(const WholePatch& own, const Patch& other, int radius, ptrdiff_t sampleStride)
{
    const int side = 2 * radius + 1, length = 3 * side;
    const v_int16 ownColour = own(0), otherColour = other(0);
    v_int16 total = vx_setzero_s16();
    for (int start = 0; start < (OneStrip ? 1 : length); start += kStrip)
    {
        v_int16 ownCentre[kVectors], otherCentre[kVectors], counts[kVectors];
        for (int v = 0; v < kVectors; ++v)
        {
            ownCentre[v] = repeatColour(ownColour, (start + v * kShorts) % 3);
            otherCentre[v] = repeatColour(otherColour, (start + v * kShorts) % 3);
            counts[v] = vx_setzero_s16();
        }
        ptrdiff_t at = start - radius * (sampleStride + 3);
        for (int row = 0; row < side; ++row, at += sampleStride)
            for (int v = 0; v < kVectors; ++v)
                counts[v] = v_sub_wrap(counts[v], v_xor(v_gt(own(at + v * kShorts), ownCentre[v]),
                                                        v_gt(other(at + v * kShorts), otherCentre[v])));
        const short* inPatch = kTables.leading + (length - start < kStrip ? kStrip - (length - start) : 0);
        for (int v = 0; v < kVectors; ++v)
            total = v_add_wrap(total, v_and(counts[v], vx_load(inPatch + v * kShorts)));
    }
    return v_reduce_sum(v_dotprod(total, vx_setall_s16(1)));
}

template <bool OneStrip>
void compare(const CensusImage source, const CensusImage target, int radius, const Candidate* candidates,
             int count, int* errors)
{
    const ptrdiff_t stride = source.rowStride, sampleStride = stride * source.scale;
    for (int i = 0; i < count; ++i)
    {
        const Candidate& candidate = candidates[i];
        const int x = candidate.targetX >> kSubpixelBits, fx = candidate.targetX & (kSubpixels - 1);
        const int y = candidate.targetY >> kSubpixelBits, fy = candidate.targetY & (kSubpixels - 1);
        const WholePatch own{source.values + candidate.y * stride + source.columnOffsets[candidate.x]};
        const uint16_t* left = target.values + y * stride + target.columnOffsets[x];
        if ((fx | fy) == 0)
        {
            errors[i] = countDifferences<OneStrip>(own, WholePatch{left}, radius, sampleStride);
            continue;
        }
        const uint16_t* right = target.values + y * stride + target.columnOffsets[x + 1];
        const auto weight = [](int alongX, int alongY) { return vx_setall_u16(censusWeight(alongX, alongY)); };
        const InterpolatedPatch other{left, right, left + stride, right + stride,
                                      {weight(kSubpixels - fx, kSubpixels - fy), weight(fx, kSubpixels - fy),
                                       weight(kSubpixels - fx, fy), weight(fx, fy)}};
        errors[i] = countDifferences<OneStrip>(own, other, radius, sampleStride);
    }
}

} // namespace

void census(const CensusImage& source, const CensusImage& target, int radius, const Candidate* candidates,
            int count, int* errors)
{
    if (3 * (2 * radius + 1) <= kStrip)
        compare<true>(source, target, radius, candidates, count, errors);
    else
        compare<false>(source, target, radius, candidates, count, errors);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
