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
    explicit LabSampler(const Mat3w& lab) : width(lab.cols), height(lab.rows)
    {
        copyMakeBorder(lab, padded, 1, 2, 1, 3, BORDER_REPLICATE);
        stride = static_cast<ptrdiff_t>(padded.step1());
        origin = padded.ptr<ushort>(1, 1);
    }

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

    v_float32x4 cubic(Point2f position) const
    {
        auto [x, y] = position;
        const ushort* at = locate(x, y) - stride - 3;
        const v_float32x4 alongX = cubicWeights(x);
        v_float32x4 rows[4];
        for (v_float32x4& row : rows)
        {
            row = combine(colourAt(at), colourAt(at + 3), colourAt(at + 6), colourAt(at + 9), alongX);
            at += stride;
        }
        return combine(rows[0], rows[1], rows[2], rows[3], cubicWeights(y));
    }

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

    /// Keys' kernel, a little sharper than Catmull-Rom, so that the warped frame is not blurrier than the
    /// first.
    static v_float32x4 cubicWeights(float fraction)
    {
        constexpr float a = -0.65f;
        const v_float32x4 t = v_setall_f32(fraction);
        v_float32x4 w(a, a + 2, -(a + 2), -a);
        w = v_add(v_mul(w, t), v_float32x4(-2 * a, -(a + 3), 2 * a + 3, a));
        w = v_add(v_mul(w, t), v_float32x4(a, 0, -a, 0));
        return v_add(v_mul(w, t), v_float32x4(0, 1, 0, 0));
    }

    static v_float32x4 combine(const v_float32x4& a, const v_float32x4& b, const v_float32x4& c,
                               const v_float32x4& d, const v_float32x4& w)
    {
        return v_add(v_add(v_mul(a, v_broadcast_element<0>(w)), v_mul(b, v_broadcast_element<1>(w))),
                     v_add(v_mul(c, v_broadcast_element<2>(w)), v_mul(d, v_broadcast_element<3>(w))));
    }

    int width, height;
    Mat padded;
    ptrdiff_t stride;
    const ushort* origin;
};

} // namespace cv::flowfields
