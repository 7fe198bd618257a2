// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "sift_kernel.simd.hpp"

#include "dense_sift.hpp"

#include <array>

namespace cv::flowfields {
namespace {

using SiftValues = std::array<float, kSiftLength>;

void siftRowReference(const float* histograms, const SiftCellFilter* filters, int count, int step,
                      float* sums)
{
    for (int x = 0; x < count; ++x)
        for (int j = 0; j < kSiftRowLength; ++j)
        {
            const SiftCellFilter& filter = filters[j / kSiftOrientations];
            float sum = 0.f;
            for (int i = 0; i < filter.length; ++i)
                sum += filter.weights[i] *
                       histograms[(x * step + filter.first + i) * kSiftOrientations + j % kSiftOrientations];
            *sums++ = sum;
        }
}

/// Sums in the order of the vector code, so that the two round alike.
float normOf(const SiftValues& values)
{
    std::array<float, kSiftRowLength> squares{};
    for (int i = 0; i < kSiftLength; ++i)
        squares[i % kSiftRowLength] += values[i] * values[i];
    for (int i = 4; i < kSiftRowLength; ++i)
        squares[i % 4] += squares[i];
    return std::sqrt((squares[0] + squares[1]) + (squares[2] + squares[3]));
}

void siftColumnReference(const float* const* rows, const SiftCellFilter* filters, int count,
                         uint8_t* descriptors)
{
    for (int x = 0; x < count; ++x)
    {
        SiftValues values{};
        for (int j = 0; j < kSiftLength; ++j)
        {
            const SiftCellFilter& filter = filters[j / kSiftRowLength];
            for (int i = 0; i < filter.length; ++i)
                values[j] +=
                    filter.weights[i] * rows[filter.first + i][x * kSiftRowLength + j % kSiftRowLength];
        }
        const float limit = normOf(values) * kSiftClip;
        for (float& value : values)
            value = std::min(value, limit);
        const float scale = kSiftNorm / std::max(normOf(values), FLT_EPSILON);
        for (const float value : values)
            *descriptors++ = saturate_cast<uchar>(value * scale);
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(SiftRowKernel, siftRow)
FLOWFIELDS_DEFINE_VERSIONS(SiftColumnKernel, siftColumn)

} // namespace cv::flowfields
