// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "walsh_hadamard.hpp"

#include "../../common/buffers.hpp"
#include "../../common/field.hpp"
#include "../../common/intrinsics.hpp"
#include "../../common/parallel.hpp"
#include "../../frame/lab_kernel.hpp"

#include <array>

namespace cv::flowfields {
namespace {

/// Three vertical bases for three channels, padded to whole vectors.
constexpr int kColumnStride = 12;

/// Where the four quarters of a patch start, and where the last one ends.
using Quarters = std::array<int, 5>;

Quarters quartersOf(int radius)
{
    const int side = 2 * radius + 1, outer = (radius + 1) / 2;
    return {0, outer, radius, side - outer, side};
}

/// The three bases from the sums over the four quarters.
std::array<v_int32x4, 3> combineQuarters(const std::array<v_int32x4, 4>& q)
{
    const v_int32x4 first = v_add(q[0], q[1]), second = v_add(q[2], q[3]);
    return {v_add(first, second), v_sub(first, second), v_sub(v_add(q[0], q[3]), v_add(q[1], q[2]))};
}

/// Sums each quarter of the patch's rows. `sums` has one row per quarter.
void sumRows(const Mat4w& lab, int top, const Quarters& quarters, Mat1i& sums)
{
    const int length = 4 * lab.cols;
    for (int q = 0; q < 4; ++q)
    {
        int* sum = sums[q];
        std::fill_n(sum, length, 0);
        for (int i = quarters[q]; i < quarters[q + 1]; ++i)
        {
            const auto* row = lab.ptr<ushort>(std::clamp(top + i, 0, lab.rows - 1));
            for (int x = 0; x < length; ++x)
                sum[x] += row[x];
        }
    }
}

/// Running totals of the vertical bases along the padded row. They may wrap: only differences are used.
void accumulateColumns(const Mat1i& sums, int width, const Quarters& quarters, int* totals)
{
    const v_int32x4 grey(kLabOffset + 50 * kLabUnit, kLabOffset, kLabOffset, 0);
    const auto greyOver = [&](int q) { return v_mul(grey, v_setall_s32(quarters[q + 1] - quarters[q])); };
    const auto greyBases = combineQuarters({greyOver(0), greyOver(1), greyOver(2), greyOver(3)});
    const std::array<const int*, 4> rows = {sums[0], sums[1], sums[2], sums[3]};
    const int radius = quarters[2];
    std::array<v_int32x4, 3> total = {v_setzero_s32(), v_setzero_s32(), v_setzero_s32()};
    for (int x = -radius; x < width + radius; ++x)
    {
        const int column = 4 * std::clamp(x, 0, width - 1);
        const auto bases = combineQuarters({v_load(rows[0] + column), v_load(rows[1] + column),
                                            v_load(rows[2] + column), v_load(rows[3] + column)});
        totals += kColumnStride;
        for (int vertical = 0; vertical < 3; ++vertical)
        {
            total[vertical] = v_add(total[vertical], v_sub(bases[vertical], greyBases[vertical]));
            v_store(totals + 4 * vertical, total[vertical]);
        }
    }
}

void storeVector(const int* totals, const Quarters& quarters, float scale, uchar* vector)
{
    std::array<std::array<v_int32x4, 3>, 3> bases;
    for (int vertical = 0; vertical < 3; ++vertical)
    {
        const auto at = [&](int q) { return v_load(totals + quarters[q] * kColumnStride + 4 * vertical); };
        bases[vertical] = combineQuarters(
            {v_sub(at(1), at(0)), v_sub(at(2), at(1)), v_sub(at(3), at(2)), v_sub(at(4), at(3))});
    }
    // Each store writes a fourth byte, which the next one replaces.
    for (int basis = 0; basis < 9; ++basis)
    {
        const v_int32x4 level = v_round(v_mul(v_cvt_f32(bases[basis % 3][basis / 3]), v_setall_f32(scale)));
        const v_int16x8 shorts = v_add(v_pack(level, level), v_setall_s16(128));
        const unsigned bytes = v_extract_n<0>(v_reinterpret_as_u32(v_pack_u(shorts, shorts)));
        std::memcpy(vector + 3 * basis, &bytes, sizeof bytes);
    }
    std::fill(vector + kWalshHadamardLength, vector + kWalshHadamardStride, uchar(0));
}

} // namespace

Mat1b walshHadamardVectors(const Mat4w& lab, int radius, int step)
{
    const Size grid = gridSize(lab.size(), step);
    const Quarters quarters = quartersOf(radius);
    const float scale = kWalshHadamardUnit / static_cast<float>(kLabUnit * quarters[4] * quarters[4]);
    Mat1b vectors = largeBuffer<uchar>({kWalshHadamardStride, grid.area()});
    parallelForBands(grid.height, 8, [&](Range rows) {
        Mat1i sums(4, 4 * lab.cols), totals(lab.cols + 2 * radius + 1, kColumnStride, 0);
        for (int y = rows.start; y < rows.end; ++y)
        {
            sumRows(lab, y * step - radius, quarters, sums);
            accumulateColumns(sums, lab.cols, quarters, totals[0]);
            for (int x = 0; x < grid.width; ++x)
                storeVector(totals[x * step], quarters, scale, vectors[y * grid.width + x]);
        }
    });
    return vectors;
}

} // namespace cv::flowfields
