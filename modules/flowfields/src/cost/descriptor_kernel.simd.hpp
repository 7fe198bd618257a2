#include "../common/intrinsics.hpp"
#include "descriptor_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA
{

DescriptorKernel descriptorDistance;

namespace
{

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

/// The four descriptors around a position.
class Corners
{
public:
    Corners(const DescriptorGrid& grid, int subpixelX, int subpixelY)
    {
        const GridPosition x = gridPosition(grid, subpixelX, grid.width);
        const GridPosition y = gridPosition(grid, subpixelY, grid.height);
        topLeft = grid.values + y.index * grid.rowStride + static_cast<ptrdiff_t>(x.index) * grid.length;
        right = x.fraction ? grid.length : 0;
        down = y.fraction ? grid.rowStride : 0;
        const int both = x.fraction * y.fraction;
        weights[0] = vx_setall_u16(static_cast<ushort>((kSubpixels - x.fraction) * (kSubpixels - y.fraction)));
        weights[1] = vx_setall_u16(static_cast<ushort>(x.fraction * kSubpixels - both));
        weights[2] = vx_setall_u16(static_cast<ushort>(y.fraction * kSubpixels - both));
        weights[3] = vx_setall_u16(static_cast<ushort>(both));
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

    bool isOnSample() const { return (right | down) == 0; }
    Widened sample(int offset) const { return loadWidened(topLeft + offset); }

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

} // namespace

void descriptorDistance(const DescriptorGrid& source, const DescriptorGrid& target,
                        const Candidate* candidates, int count, int* errors)
{
    const int length = source.length;
    for (int i = 0; i < count; ++i)
    {
        const Candidate& candidate = candidates[i];
        const Corners own(source, candidate.x * kSubpixels, candidate.y * kSubpixels);
        const Corners other(target, candidate.targetX, candidate.targetY);
        v_int32 sum = vx_setzero_s32();
        if (own.isOnSample())
            for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                sum = addSquares(own.sample(offset), other.interpolate(offset), sum);
        else
            for (int offset = 0; offset < length; offset += kLanes<uint8_t>)
                sum = addSquares(own.interpolate(offset), other.interpolate(offset), sum);
        errors[i] = sumOfLanes(sum);
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
