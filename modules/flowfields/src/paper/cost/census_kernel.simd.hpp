// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "bilinear_weights.hpp"
#include "patch_image.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

PatchKernel census;

namespace {

constexpr int kShorts = kLanes<short>;
/// A row of a patch is compared in strips of 32 values, which is the whole row up to a radius of 4.
constexpr int kStrip = kPatchOverread, kVectors = kStrip / kShorts;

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
constexpr BilinearWeights<kPatchWeightShift> kCensusWeights;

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
        return v_and(vx_setall_s16(channels[channel]),
                     vx_load(kTables.isFirstChannel + (start + 3 - channel) % 3));
    };
    return v_or(v_or(only(0), only(1)), only(2));
#endif
}

// The patch classes below load values at an offset from the centre of a patch. Their Column goes down the
// rows, and gives one vector of each.

struct WholePatch
{
    const uint16_t* centre;

    v_int16 operator()(ptrdiff_t at) const { return v_reinterpret_as_s16(vx_load(centre + at)); }

    struct Column
    {
        void start(const WholePatch&, ptrdiff_t) {}
        v_int16 next(const WholePatch& patch, ptrdiff_t at) { return patch(at); }
    };
};

/// At scale 1 the rows of a patch are adjacent, so the lower pixels of one are the upper pixels of the next.
template <bool AdjacentRows>
struct InterpolatedPatch
{
    const uint16_t *topLeft, *topRight, *bottomLeft, *bottomRight;
    v_uint16 weights[4];

    v_int16 blend(const v_uint16& a, const v_uint16& b, const v_uint16& c, const v_uint16& d) const
    {
        return v_reinterpret_as_s16(v_add_wrap(v_add_wrap(v_mul_hi(a, weights[0]), v_mul_hi(b, weights[1])),
                                               v_add_wrap(v_mul_hi(c, weights[2]), v_mul_hi(d, weights[3]))));
    }

    v_int16 operator()(ptrdiff_t at) const
    {
        return blend(vx_load(topLeft + at), vx_load(topRight + at), vx_load(bottomLeft + at),
                     vx_load(bottomRight + at));
    }

    struct Column
    {
        v_uint16 left, right;

        void start(const InterpolatedPatch& patch, ptrdiff_t at)
        {
            left = vx_load(patch.topLeft + at);
            right = vx_load(patch.topRight + at);
        }
        v_int16 next(const InterpolatedPatch& patch, ptrdiff_t at)
        {
            if (!AdjacentRows)
                return patch(at);
            const v_uint16 upperLeft = left, upperRight = right;
            left = vx_load(patch.bottomLeft + at);
            right = vx_load(patch.bottomRight + at);
            return patch.blend(upperLeft, upperRight, left, right);
        }
    };
};

/// `side` is not a constant on purpose: compilers spill the registers when they unroll the rows.
template <bool OneStrip, typename Patch>
CV_ALWAYS_INLINE int countDifferences(const WholePatch& own, const Patch& other, int radius,
                                      ptrdiff_t sampleStride)
{
    const int side = 2 * radius + 1, length = 3 * side;
    const v_int16 ownColour = own(0), otherColour = other(0);
    v_int16 total = vx_setzero_s16();
    for (int start = 0; start < (OneStrip ? 1 : length); start += kStrip)
    {
        ptrdiff_t at = start - radius * (sampleStride + 3);
        v_int16 ownCentre[kVectors], otherCentre[kVectors], counts[kVectors];
        typename Patch::Column columns[kVectors];
        for (int v = 0; v < kVectors; ++v)
        {
            ownCentre[v] = repeatColour(ownColour, (start + v * kShorts) % 3);
            otherCentre[v] = repeatColour(otherColour, (start + v * kShorts) % 3);
            counts[v] = vx_setzero_s16();
            columns[v].start(other, at + v * kShorts);
        }
        const ptrdiff_t end = at + side * sampleStride;
        do
        {
            for (int v = 0; v < kVectors; ++v)
                counts[v] = v_sub_wrap(counts[v],
                                       v_xor(v_gt(own(at + v * kShorts), ownCentre[v]),
                                             v_gt(columns[v].next(other, at + v * kShorts), otherCentre[v])));
            at += sampleStride;
        } while (at != end);
        const short* inPatch = kTables.leading + (length - start < kStrip ? kStrip - (length - start) : 0);
        for (int v = 0; v < kVectors; ++v)
            total = v_add_wrap(total, v_and(counts[v], vx_load(inPatch + v * kShorts)));
    }
    return sumOfLanes(v_dotprod(total, vx_setall_s16(1)));
}

template <bool OneStrip, bool AdjacentRows>
void compare(const PatchImage source, const PatchImage target, int radius, const Candidate* candidates,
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
        const uint16_t* right =
            AdjacentRows ? left + 3 : target.values + y * stride + target.columnOffsets[x + 1];
        const auto weight = [&](int corner) { return kCensusWeights(fx, fy, corner); };
        const InterpolatedPatch<AdjacentRows> other{
            left, right, left + stride, right + stride, {weight(0), weight(1), weight(2), weight(3)}};
        errors[i] = countDifferences<OneStrip>(own, other, radius, sampleStride);
    }
}

} // namespace

void census(const PatchImage& source, const PatchImage& target, int radius, const Candidate* candidates,
            int count, int* errors)
{
    const bool oneStrip = 3 * (2 * radius + 1) <= kStrip;
    const auto run = source.scale == 1 ? (oneStrip ? compare<true, true> : compare<false, true>)
                                       : (oneStrip ? compare<true, false> : compare<false, false>);
    run(source, target, radius, candidates, count, errors);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
