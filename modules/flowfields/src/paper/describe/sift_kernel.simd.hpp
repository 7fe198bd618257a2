// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "sift_kernel.hpp"

#include <cfloat>

namespace cv::flowfields::FLOWFIELDS_ISA {

SiftRowKernel siftRow;
SiftColumnKernel siftColumn;

void siftRow(const float* histograms, const SiftCellFilter* filters, int count, int step, float* sums)
{
    for (int x = 0; x < count; ++x, histograms += step * kSiftOrientations)
        for (int cell = 0; cell < kSiftCells; ++cell, sums += kSiftOrientations)
        {
            const SiftCellFilter& filter = filters[cell];
            const float* source = histograms + filter.first * kSiftOrientations;
            v_float32x4 low = v_setzero_f32(), high = v_setzero_f32();
            for (int i = 0; i < filter.length; ++i, source += kSiftOrientations)
            {
                const v_float32x4 weight = v_setall_f32(filter.weights[i]);
                low = v_add(low, v_mul(weight, v_load(source)));
                high = v_add(high, v_mul(weight, v_load(source + 4)));
            }
            v_store(sums, low);
            v_store(sums + 4, high);
        }
}

namespace {

constexpr int kFloats = kLanes<float>;
constexpr int kVectorsPerRow = kSiftRowLength / kFloats;

/// The norm, summed in an order that does not depend on the width of the vectors.
float descriptorNorm(const v_float32* descriptor)
{
    float squares[kSiftRowLength];
    for (int i = 0; i < kVectorsPerRow; ++i)
    {
        v_float32 sum = vx_setzero_f32();
        for (int cell = 0; cell < kSiftCells; ++cell)
        {
            const v_float32& value = descriptor[cell * kVectorsPerRow + i];
            sum = v_add(sum, v_mul(value, value));
        }
        v_store(squares + i * kFloats, sum);
    }
    v_float32x4 sum = v_load(squares);
    for (int i = 4; i < kSiftRowLength; i += 4)
        sum = v_add(sum, v_load(squares + i));
    v_store(squares, sum);
    return sqrtf((squares[0] + squares[1]) + (squares[2] + squares[3]));
}

} // namespace

void siftColumn(const float* const* rows, const SiftCellFilter* filters, int count, uint8_t* descriptors)
{
    constexpr int kVectorsPerDescriptor = kSiftLength / kFloats;
    for (int x = 0; x < count; ++x, descriptors += kSiftLength)
    {
        v_float32 values[kVectorsPerDescriptor];
        for (int cell = 0; cell < kSiftCells; ++cell)
        {
            const SiftCellFilter& filter = filters[cell];
            v_float32 sums[kVectorsPerRow];
            for (v_float32& sum : sums)
                sum = vx_setzero_f32();
            for (int i = 0; i < filter.length; ++i)
            {
                const v_float32 weight = vx_setall_f32(filter.weights[i]);
                const float* source = rows[filter.first + i] + static_cast<ptrdiff_t>(x) * kSiftRowLength;
                for (int j = 0; j < kVectorsPerRow; ++j)
                    sums[j] = v_add(sums[j], v_mul(weight, vx_load(source + j * kFloats)));
            }
            for (int j = 0; j < kVectorsPerRow; ++j)
                values[cell * kVectorsPerRow + j] = sums[j];
        }

        const v_float32 limit = vx_setall_f32(descriptorNorm(values) * kSiftClip);
        for (v_float32& value : values)
            value = v_min(value, limit);
        const float norm = descriptorNorm(values);
        const v_float32 scale = vx_setall_f32(kSiftNorm / (norm > FLT_EPSILON ? norm : FLT_EPSILON));
        const auto level = [&](int i) { return v_round(v_mul(values[i], scale)); };
        for (int i = 0; i < kVectorsPerDescriptor; i += 4)
            v_store(descriptors + i * kFloats,
                    v_pack_u(v_pack(level(i), level(i + 1)), v_pack(level(i + 2), level(i + 3))));
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
