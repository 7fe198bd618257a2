#include "walsh_hadamard.hpp"

#include "../common/field.hpp"
#include "../common/intrinsics.hpp"
#include "../common/parallel.hpp"
#include "lab.hpp"

#include <array>

namespace cv::flowfields
{
namespace
{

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
void sumRows(const Mat3w& lab, int top, const Quarters& quarters, Mat1i& sums)
{
    sums = 0;
    const int length = 3 * lab.cols;
    for (int q = 0; q < 4; ++q)
        for (int i = quarters[q]; i < quarters[q + 1]; ++i)
        {
            const auto* row = lab.ptr<ushort>(std::clamp(top + i, 0, lab.rows - 1));
            int* sum = sums[q];
            for (int x = 0; x < length; ++x)
                sum[x] += row[x] - kLabOffset;
        }
}

/// Running totals of the vertical bases along the padded row. They may wrap: only differences are used.
void accumulateColumns(const Mat1i& sums, int width, int radius, Mat1i& totals)
{
    std::array<v_int32x4, 3> total = {v_setzero_s32(), v_setzero_s32(), v_setzero_s32()};
    for (int x = 0; x < width + 2 * radius; ++x)
    {
        const int column = 3 * std::clamp(x - radius, 0, width - 1);
        const auto bases = combineQuarters({v_load(sums[0] + column), v_load(sums[1] + column),
                                            v_load(sums[2] + column), v_load(sums[3] + column)});
        for (int vertical = 0; vertical < 3; ++vertical)
        {
            total[vertical] = v_add(total[vertical], bases[vertical]);
            v_store(totals[x + 1] + 4 * vertical, total[vertical]);
        }
    }
}

void storeVector(const int* totals, const Quarters& quarters, float scale, short* vector)
{
    std::array<std::array<v_int32x4, 3>, 3> bases;
    for (int vertical = 0; vertical < 3; ++vertical)
    {
        const auto at = [&](int q) { return v_load(totals + quarters[q] * kColumnStride + 4 * vertical); };
        bases[vertical] = combineQuarters(
            {v_sub(at(1), at(0)), v_sub(at(2), at(1)), v_sub(at(3), at(2)), v_sub(at(4), at(3))});
    }
    // Each store writes a fourth value, which the next one replaces.
    for (int basis = 0; basis < 9; ++basis)
        v_pack_store(vector + 3 * basis,
                     v_round(v_mul(v_cvt_f32(bases[basis % 3][basis / 3]), v_setall_f32(scale))));
    std::fill(vector + kWalshHadamardLength, vector + kWalshHadamardStride, short(0));
}

} // namespace

Mat1s walshHadamardVectors(const Mat3w& lab, int radius, int step)
{
    const Size grid = gridSize(lab.size(), step);
    const Quarters quarters = quartersOf(radius);
    const float scale = 1.f / static_cast<float>(quarters[4] * quarters[4]);
    Mat1s vectors(grid.area(), kWalshHadamardStride);
    parallelForBands(grid.height, 8, [&](Range rows) {
        Mat1i sums(4, 3 * lab.cols + 1), totals(lab.cols + 2 * radius + 1, kColumnStride, 0);
        for (int y = rows.start; y < rows.end; ++y)
        {
            sumRows(lab, y * step - radius, quarters, sums);
            accumulateColumns(sums, lab.cols, radius, totals);
            for (int x = 0; x < grid.width; ++x)
                storeVector(totals[x * step], quarters, scale, vectors[y * grid.width + x]);
        }
    });
    return vectors;
}

} // namespace cv::flowfields
