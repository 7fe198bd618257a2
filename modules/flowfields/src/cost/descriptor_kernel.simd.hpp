// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/intrinsics.hpp"
#include "../common/prefetch.hpp"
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

/// Where a position lies in a grid.
struct Spot
{
    const uint8_t* topLeft;
    int fractionX, fractionY;
};

/// The four descriptors around a spot.
class Corners
{
public:
    Corners(const DescriptorGrid& grid, const Spot& spot)
        : topLeft(spot.topLeft), right(spot.fractionX ? grid.length : 0),
          down(spot.fractionY ? grid.rowStride : 0)
    {
        for (int i = 0; i < 4; ++i)
            weights[i] = kDescriptorWeights(spot.fractionX, spot.fractionY, i);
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

/// Finds both ends of the candidates, and starts to fetch the targets' descriptors.
inline void locate(const DescriptorGrid& source, const DescriptorGrid& target, const Candidate* candidates,
                   int count, Spot* own, Spot* other)
{
    int shift = 0;
    while ((2 << shift) <= source.step)
        ++shift;
    const int lastX = (source.width - 1) * kSubpixels, lastY = (source.height - 1) * kSubpixels;
    const v_int32x4 toSubpixels(kSubpixels, kSubpixels, 1, 1), last(lastX, lastY, lastX, lastY);
    const v_int32x4 offset = v_setall_s32(source.step / 2 - source.origin);
    for (int i = 0; i < count; ++i)
    {
        int at[4];
        const v_int32x4 subpixels = v_mul(v_load(&candidates[i].x), toSubpixels);
        if (source.step == 1 << shift)
            v_store(at, v_min(v_max(shiftedRight(v_add(subpixels, offset), shift), v_setzero_s32()), last));
        else
        {
            v_store(at, subpixels);
            for (int j = 0; j < 4; ++j)
                at[j] = gridPosition(source, at[j], j % 2 ? source.height : source.width);
        }
        const auto spot = [](const DescriptorGrid& grid, int x, int y) {
            return Spot{grid.values + (y >> kSubpixelBits) * grid.rowStride +
                            static_cast<ptrdiff_t>(x >> kSubpixelBits) * grid.length,
                        x & (kSubpixels - 1), y & (kSubpixels - 1)};
        };
        own[i] = spot(source, at[0], at[1]);
        other[i] = spot(target, at[2], at[3]);
        prefetch(own[i].topLeft, 0);
        for (const ptrdiff_t row : {ptrdiff_t(0), target.rowStride})
        {
            prefetch(other[i].topLeft, row);
            prefetch(other[i].topLeft, row + target.length);
        }
    }
}

/// A `FixedLength` above 0 lets the compiler unroll the descriptor.
template <int FixedLength>
void measure(const DescriptorGrid source, const DescriptorGrid target, const Candidate* candidates, int count,
             int* errors)
{
    constexpr int kBatch = 32;
    const int length = FixedLength > 0 ? FixedLength : source.length;
    Spot own[kBatch], other[kBatch];
    for (int start = 0; start < count; start += kBatch)
    {
        const int size = count - start < kBatch ? count - start : kBatch;
        locate(source, target, candidates + start, size, own, other);
        for (int i = 0; i < size; ++i)
        {
            const Corners to(target, other[i]);
            v_int32 sum = vx_setzero_s32();
            if ((own[i].fractionX | own[i].fractionY) == 0)
                for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                    sum = addSquares(loadWidened(own[i].topLeft + offset), to.interpolate(offset), sum);
            else
            {
                const Corners from(source, own[i]);
                for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                    sum = addSquares(from.interpolate(offset), to.interpolate(offset), sum);
            }
            errors[start + i] = sumOfLanes(sum);
        }
    }
}

} // namespace

void descriptorDistance(const DescriptorGrid& source, const DescriptorGrid& target,
                        const Candidate* candidates, int count, int* errors)
{
    (source.length == 64 ? measure<64> : measure<0>)(source, target, candidates, count, errors);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
