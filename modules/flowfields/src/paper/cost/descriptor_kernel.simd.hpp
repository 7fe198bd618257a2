// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "../../common/prefetch.hpp"
#include "bilinear_weights.hpp"
#include "descriptor_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

DescriptorKernel descriptorDistance;

namespace {

/// A vector of bytes as two vectors of shorts. Splitting into even and odd bytes needs no shuffle.
struct Widened
{
    v_uint16 even, odd;
};

inline Widened loadWidened(const uint8_t* bytes)
{
    const v_uint16 pairs = v_reinterpret_as_u16(vx_load(bytes));
    return {v_and(pairs, vx_setall_u16(0xFF)), v_shr<8>(pairs)};
}

constexpr BilinearWeights<0> kDescriptorWeights;

/// Where both ends of a candidate lie in their grids.
struct GridPlaces
{
    /// The numbers of the descriptors at the top left, and the fractions beyond them as kSubpixels y + x.
    int own, other, ownFraction, otherFraction;
};

/// The four descriptors around a place.
class Corners
{
public:
    Corners(const uint8_t* topLeft_, int fraction, ptrdiff_t length, ptrdiff_t rowStride)
        : topLeft(topLeft_), right(fraction & (kSubpixels - 1) ? length : 0),
          down(fraction >= kSubpixels ? rowStride : 0)
    {
        for (int i = 0; i < 4; ++i)
            weights[i] = kDescriptorWeights(fraction, i);
    }

    Widened interpolate(int offset) const
    {
        const uint8_t* at = topLeft + offset;
        const v_uint16 pairs[4] = {
            v_reinterpret_as_u16(vx_load(at)), v_reinterpret_as_u16(vx_load(at + right)),
            v_reinterpret_as_u16(vx_load(at + down)), v_reinterpret_as_u16(vx_load(at + down + right))};
        v_uint16 whole = v_mul_wrap(pairs[0], weights[0]), odd = v_mul_wrap(v_shr<8>(pairs[0]), weights[0]);
        for (int i = 1; i < 4; ++i)
        {
            whole = v_add_wrap(whole, v_mul_wrap(pairs[i], weights[i]));
            odd = v_add_wrap(odd, v_mul_wrap(v_shr<8>(pairs[i]), weights[i]));
        }
        // A pair is even + 256 * odd, and the sum of the even bytes fits a short, so wrapping loses nothing.
        return {v_shr<2 * kSubpixelBits>(v_sub_wrap(whole, v_shl<8>(odd))), v_shr<2 * kSubpixelBits>(odd)};
    }

private:
    const uint8_t* topLeft;
    ptrdiff_t right, down;
    v_uint16 weights[4];
};

inline v_int32 addSquares(const Widened& a, const Widened& b, const v_int32& sum)
{
    const v_int16 even = v_reinterpret_as_s16(v_sub_wrap(a.even, b.even));
    const v_int16 odd = v_reinterpret_as_s16(v_sub_wrap(a.odd, b.odd));
    return v_add(sum, v_add(v_dotprod(even, even), v_dotprod(odd, odd)));
}

/// From the candidates' positions on the grids, in subpixels of a sample.
inline void storePlaces(const v_int32x4& positions, int columns, GridPlaces& places)
{
    int at[4];
    v_store(at, positions);
    const auto number = [&](int i) {
        return (at[i + 1] >> kSubpixelBits) * columns + (at[i] >> kSubpixelBits);
    };
    const auto fraction = [&](int i) {
        return (at[i + 1] & (kSubpixels - 1)) * kSubpixels + (at[i] & (kSubpixels - 1));
    };
    places = {number(0), number(2), fraction(0), fraction(2)};
}

inline void locate(const DescriptorGrid& grid, int columns, const Candidate* candidates, int count,
                   GridPlaces* places)
{
    int shift = 0;
    while ((2 << shift) <= grid.step)
        ++shift;
    if (grid.step != 1 << shift)
    {
        for (int i = 0; i < count; ++i)
            storePlaces({gridPosition(grid, candidates[i].x * kSubpixels, grid.width),
                         gridPosition(grid, candidates[i].y * kSubpixels, grid.height),
                         gridPosition(grid, candidates[i].targetX, grid.width),
                         gridPosition(grid, candidates[i].targetY, grid.height)},
                        columns, places[i]);
        return;
    }
    const v_int32x4 offset = v_setall_s32(grid.step / 2 - grid.origin), mask = v_setall_s32(kSubpixels - 1);
    const auto onAxis = [&](const v_int32x4& subpixels, int samples) {
        return v_min(v_max(shiftedRight(v_add(subpixels, offset), shift), v_setzero_s32()),
                     v_setall_s32((samples - 1) * kSubpixels));
    };
    const auto number = [&](const v_int32x4& x, const v_int32x4& y) {
        return v_add(v_mul(v_shr<kSubpixelBits>(y), v_setall_s32(columns)), v_shr<kSubpixelBits>(x));
    };
    const auto fraction = [&](const v_int32x4& x, const v_int32x4& y) {
        return v_add(v_shl<kSubpixelBits>(v_and(y, mask)), v_and(x, mask));
    };
    for (int i = 0; i < count; i += 4)
    {
        const auto candidate = [&](int j) { return v_load(&candidates[j < count ? j : i].x); };
        v_int32x4 x, y, targetX, targetY;
        transpose4x4(candidate(i), candidate(i + 1), candidate(i + 2), candidate(i + 3), x, y, targetX,
                     targetY);
        x = onAxis(v_shl<kSubpixelBits>(x), grid.width);
        y = onAxis(v_shl<kSubpixelBits>(y), grid.height);
        targetX = onAxis(targetX, grid.width);
        targetY = onAxis(targetY, grid.height);
        v_store_interleave(&places[i].own, number(x, y), number(targetX, targetY), fraction(x, y),
                           fraction(targetX, targetY));
    }
}

/// A `FixedLength` above 0 lets the compiler unroll the descriptor.
template <int FixedLength>
void measure(const DescriptorGrid& source, const DescriptorGrid& target, const Candidate* candidates,
             int count, int* errors)
{
    constexpr int kBatch = 32, kCacheLine = 64;
    const ptrdiff_t length = FixedLength > 0 ? FixedLength : source.length, rowStride = source.rowStride;
    const uint8_t *const sources = source.values, *const targets = target.values;
    GridPlaces places[kBatch];
    v_int32x4 sums[kBatch + 3];
    for (int start = 0; start < count; start += kBatch)
    {
        const int size = count - start < kBatch ? count - start : kBatch;
        locate(source, static_cast<int>(rowStride / length), candidates + start, size, places);
        for (int i = 0; i < size; ++i)
            for (int line = 0; line < length; line += kCacheLine)
            {
                prefetch(sources, places[i].own * length + line);
                for (const ptrdiff_t corner : {ptrdiff_t(0), length, rowStride, rowStride + length})
                    prefetch(targets, places[i].other * length + corner + line);
            }
        for (int i = 0; i < size; ++i)
        {
            const uint8_t* own = sources + places[i].own * length;
            const Corners to(targets + places[i].other * length, places[i].otherFraction, length, rowStride);
            v_int32 sum = vx_setzero_s32();
            if (places[i].ownFraction == 0)
                for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                    sum = addSquares(loadWidened(own + offset), to.interpolate(offset), sum);
            else
            {
                const Corners from(own, places[i].ownFraction, length, rowStride);
                for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                    sum = addSquares(from.interpolate(offset), to.interpolate(offset), sum);
            }
            sums[i] = foldedToFourLanes(sum);
        }
        sums[size] = sums[size + 1] = sums[size + 2] = v_setzero_s32();
        int totals[4] = {};
        for (int i = 0; i < size; i += 4)
            v_store(i + 4 <= size ? errors + start + i : totals, sumsOfLanes(sums + i));
        for (int i = 0; i < size % 4; ++i)
            errors[start + size / 4 * 4 + i] = totals[i];
    }
}

} // namespace

void descriptorDistance(const DescriptorGrid& source, const DescriptorGrid& target,
                        const Candidate* candidates, int count, int* errors)
{
    const auto run = source.length == 64 ? measure<64> : source.length == 128 ? measure<128> : measure<0>;
    run(source, target, candidates, count, errors);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
