// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/intrinsics.hpp"
#include "lab_image.hpp"

#include <algorithm>

namespace cv::flowfields {

/// Samples a Lab image at single places between its pixels. cv::remap rounds positions to 1/32 of a pixel.
/// Results hold L, a, b and 0.
class LabSampler
{
public:
    explicit LabSampler(LabImage image_) : image(std::move(image_)), pixels(image.pixels()) {}
    explicit LabSampler(const Mat3w& lab) : LabSampler(LabImage(lab)) {}

    v_float32x4 pixel(int x, int y) const
    {
        return v_cvt_f32(v_reinterpret_as_s32(v_load_expand(pixels.origin + y * pixels.rowStride + 4 * x)));
    }

    v_float32x4 linear(Point2f position) const
    {
        const float x = std::min(std::max(position.x, 0.f), static_cast<float>(pixels.width - 1)),
                    y = std::min(std::max(position.y, 0.f), static_cast<float>(pixels.height - 1));
        const int column = static_cast<int>(x), row = static_cast<int>(y);
        const auto mix = [](const v_float32x4& a, const v_float32x4& b, float t) {
            return v_add(a, v_mul(v_sub(b, a), v_setall_f32(t)));
        };
        const auto along = [&](int at) {
            return mix(pixel(column, at), pixel(column + 1, at), x - static_cast<float>(column));
        };
        return mix(along(row), along(row + 1), y - static_cast<float>(row));
    }

private:
    LabImage image;
    LabPixels pixels;
};

} // namespace cv::flowfields
