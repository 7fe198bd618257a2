// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "bilinear_weights.hpp"
#include "patch_image.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

PatchKernel patchDistance;

namespace {

constexpr BilinearWeights<kPatchWeightShift> kPatchWeights;

/// `other(at)` gives the target patch's values at an offset from its centre.
template <typename Other>
CV_ALWAYS_INLINE int sumOfSquares(const PatchImage& image, const uint16_t* own, const Other& other,
                                  int radius, const v_uint16& inLastVector)
{
    const int length = image.channels * (2 * radius + 1), last = (length - 1) / kLanes<short> * kLanes<short>;
    v_int32 sum = vx_setzero_s32();
    const auto add = [&](const v_uint16& gaps) {
        const v_int16 small = v_reinterpret_as_s16(v_shr<kPatchDistanceShift>(gaps));
        sum = v_dotprod(small, small, sum);
    };
    for (int row = -radius; row <= radius; ++row)
    {
        const ptrdiff_t start = image.rowStride * image.scale * row - image.channels * radius;
        for (ptrdiff_t at = start; at < start + last; at += kLanes<short>)
            add(v_absdiff(vx_load(own + at), other(at)));
        add(v_and(v_absdiff(vx_load(own + start + last), other(start + last)), inLastVector));
    }
    return sumOfLanes(sum);
}

} // namespace

void patchDistance(const PatchImage& source, const PatchImage& target, int radius,
                   const Candidate* candidates, int count, int* errors)
{
    uint16_t mask[kLanes<short>];
    for (int i = 0; i < kLanes<short>; ++i)
        mask[i] = i <= (source.channels * (2 * radius + 1) - 1) % kLanes<short> ? 0xFFFF : 0;
    const v_uint16 inLastVector = vx_load(mask);
    const ptrdiff_t stride = source.rowStride;
    for (int i = 0; i < count; ++i)
    {
        const Candidate& candidate = candidates[i];
        const int x = candidate.targetX >> kSubpixelBits, fx = candidate.targetX & (kSubpixels - 1);
        const int y = candidate.targetY >> kSubpixelBits, fy = candidate.targetY & (kSubpixels - 1);
        const uint16_t *own = source.values + candidate.y * stride + source.columnOffsets[candidate.x],
                       *left = target.values + y * stride + target.columnOffsets[x],
                       *right = target.values + y * stride + target.columnOffsets[x + 1];
        const v_uint16 weights[] = {kPatchWeights(fx, fy, 0), kPatchWeights(fx, fy, 1),
                                    kPatchWeights(fx, fy, 2), kPatchWeights(fx, fy, 3)};
        const auto whole = [&](ptrdiff_t at) { return vx_load(left + at); };
        const auto blended = [&](ptrdiff_t at) {
            return v_add_wrap(v_add_wrap(v_mul_hi(vx_load(left + at), weights[0]),
                                         v_mul_hi(vx_load(right + at), weights[1])),
                              v_add_wrap(v_mul_hi(vx_load(left + stride + at), weights[2]),
                                         v_mul_hi(vx_load(right + stride + at), weights[3])));
        };
        errors[i] = (fx | fy) == 0 ? sumOfSquares(source, own, whole, radius, inLastVector)
                                   : sumOfSquares(source, own, blended, radius, inLastVector);
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
