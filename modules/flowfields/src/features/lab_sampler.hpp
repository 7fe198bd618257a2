// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/intrinsics.hpp"

#include <opencv2/core.hpp>

#include <algorithm>

namespace cv::flowfields {

/// Samples a Lab image between its pixels, with a replicated border. cv::remap rounds positions to 1/32 of a
/// pixel. Results hold L, a, b and a meaningless fourth value.
class LabSampler
{
public:
    explicit LabSampler(const Mat3w& lab);

    v_float32x4 pixel(int x, int y) const { return colourAt(origin + y * stride + 3 * x); }

    v_float32x4 linear(Point2f position) const
    {
        auto [x, y] = position;
        const ushort* at = locate(x, y);
        const auto mix = [](const v_float32x4& a, const v_float32x4& b, float t) {
            return v_add(a, v_mul(v_sub(b, a), v_setall_f32(t)));
        };
        return mix(mix(colourAt(at), colourAt(at + 3), x),
                   mix(colourAt(at + stride), colourAt(at + stride + 3), x), y);
    }

    /// Four positions at once, which are rounded to 1 / kCubicSteps of a pixel.
    void cubic(const v_float32x4& x, const v_float32x4& y, v_float32x4* colours) const
    {
        int whole[2][4], fraction[2][4];
        const auto split = [&](const v_float32x4& position, int size, int axis) {
            const v_float32x4 inside =
                v_min(v_max(position, v_setzero_f32()), v_setall_f32(static_cast<float>(size - 1)));
            const v_int32x4 before = v_trunc(inside);
            v_store(whole[axis], before);
            v_store(fraction[axis],
                    v_round(v_mul(v_sub(inside, v_cvt_f32(before)), v_setall_f32(kCubicSteps))));
        };
        split(x, width, 0);
        split(y, height, 1);
        for (int i = 0; i < 4; ++i)
            colours[i] = cubicAt(origin + (whole[1][i] - 1) * stride + 3 * (whole[0][i] - 1), stride,
                                 cubicWeights[fraction[0][i]], cubicWeights[fraction[1][i]]);
    }

    static constexpr int kCubicSteps = 256;

    /// The weights of four taps at one fraction, in the two forms that the axes use.
    struct CubicWeights
    {
        /// Two taps in each, again and again, in 1 / 2^14.
        alignas(16) short pairs[2][8];
        /// In 2^-14, to undo that.
        alignas(16) float taps[4];
    };

private:
    static v_float32x4 colourAt(const ushort* at)
    {
        return v_cvt_f32(v_reinterpret_as_s32(v_load_expand(at)));
    }

    /// The pixel before a position, which becomes the fraction beyond it.
    const ushort* locate(float& x, float& y) const
    {
        x = std::min(std::max(x, 0.f), static_cast<float>(width - 1));
        y = std::min(std::max(y, 0.f), static_cast<float>(height - 1));
        const int column = static_cast<int>(x), row = static_cast<int>(y);
        x -= static_cast<float>(column);
        y -= static_cast<float>(row);
        return origin + row * stride + 3 * column;
    }

    static v_float32x4 cubicAt(const ushort* at, ptrdiff_t stride, const CubicWeights& x,
                               const CubicWeights& y)
    {
        const v_int16x8 left = v_load_aligned(x.pairs[0]), right = v_load_aligned(x.pairs[1]);
        const auto twoPixels = [](const ushort* first) {
            v_uint16x8 low, unused;
            v_zip(v_load_low(first), v_load_low(first + 3), low, unused);
            return v_reinterpret_as_s16(low);
        };
        const auto row = [&](int i) {
            const ushort* first = at + i * stride;
            return v_cvt_f32(
                v_add(v_dotprod(twoPixels(first), left), v_dotprod(twoPixels(first + 6), right)));
        };
        const v_float32x4 w = v_load_aligned(y.taps);
        return v_add(
            v_add(v_mul(row(0), v_broadcast_element<0>(w)), v_mul(row(1), v_broadcast_element<1>(w))),
            v_add(v_mul(row(2), v_broadcast_element<2>(w)), v_mul(row(3), v_broadcast_element<3>(w))));
    }

    /// Two pixels for the cubic taps, and one since a load of three values reads a fourth.
    static constexpr int kBorder = 3;

    int width, height;
    Mat padded;
    ptrdiff_t stride;
    const ushort* origin;
    const CubicWeights* cubicWeights;
};

} // namespace cv::flowfields
