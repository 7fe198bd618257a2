// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "lab_kernel.hpp"

#include <cstring>

namespace cv::flowfields::FLOWFIELDS_ISA {

LabKernel convertToLab;

namespace {

/// From an sRGB value between 0 and 1. The polynomial stands for ((value + 0.055) / 1.055)^2.4.
template <typename V>
inline V linearLight(const V& value)
{
    constexpr float kPower[] = {0.0769731f, -0.2835322f, 0.6477602f, 0.5259724f, 0.0318763f, 0.0009503f};
    V curve = kPower[0];
    for (int i = 1; i < 6; ++i)
        curve = curve * value + kPower[i];
    return curve + ifLess(value, 0.04045f, value * (1 / 12.92f) - curve);
}

/// The bits of a float are nearly its logarithm, so this is within 4 % of value^(-1/3).
constexpr int kInverseRootBits = 0x54A2FA8C;

inline float roughInverseCubeRoot(float value)
{
    int bits = 0;
    memcpy(&bits, &value, sizeof(bits));
    bits = kInverseRootBits - static_cast<int>(static_cast<float>(bits) * (1.f / 3));
    memcpy(&value, &bits, sizeof(bits));
    return value;
}

inline Floats roughInverseCubeRoot(const Floats& value)
{
    const Floats third = Floats(v_cvt_f32(v_reinterpret_as_s32(value.lanes))) * (1.f / 3);
    return v_reinterpret_as_f32(v_sub(vx_setall_s32(kInverseRootBits), v_trunc(third.lanes)));
}

/// CIELab's f(t): a cube root, by two steps of Newton's method, with a linear foot.
template <typename V>
inline V labCurve(const V& t)
{
    constexpr float kFoot = 0.008856f;
    const V above = larger(t, V(kFoot)), third = above * (1.f / 3);
    V inverse = roughInverseCubeRoot(above);
    for (int step = 0; step < 2; ++step)
        inverse = inverse * (V(4.f / 3) - (third * inverse) * (inverse * inverse));
    return above * inverse * inverse + (t - above) * 7.787f;
}

inline void loadColours(const float* at, float* bgr)
{
    memcpy(bgr, at, 3 * sizeof(float));
}

inline void loadColours(const float* at, Floats* bgr)
{
    v_load_deinterleave(at, bgr[0].lanes, bgr[1].lanes, bgr[2].lanes);
}

inline void storeLab(uint16_t* out, float l, float a, float b)
{
    const int values[] = {cvRound(l), cvRound(a), cvRound(b), 0};
    for (int i = 0; i < 4; ++i)
        out[i] = static_cast<uint16_t>(values[i]);
}

inline void storeLab(uint16_t* out, const Floats& l, const Floats& a, const Floats& b)
{
    v_store_interleave(reinterpret_cast<unsigned*>(out),
                       v_reinterpret_as_u32(pairOfShorts(v_round(l.lanes), v_round(a.lanes))),
                       v_reinterpret_as_u32(v_round(b.lanes)));
}

template <typename V, typename Value>
void convertToLabOf(const Value* pixels, int width, int channels, uint16_t* out)
{
    constexpr int kChunk = 128;
    constexpr float kWhite = sizeof(Value) == 1 ? 255 : 255 * kDeepLevel;
    float values[3 * kChunk] = {};
    for (int start = 0; start < width; start += kChunk)
    {
        const int count = width - start < kChunk ? width - start : kChunk;
        for (int i = 0; i < count * channels; ++i)
            values[i] = static_cast<float>(pixels[start * channels + i]) * (1 / kWhite);
        for (int i = 0; i < count * channels; i += kWidth<V>)
            store(values + i, linearLight(smaller(load<V>(values + i), V(1.f))));
        for (int x = 0; x < count; x += kWidth<V>)
        {
            V bgr[3] = {load<V>(values + x), load<V>(values + x), load<V>(values + x)};
            if (channels == 3)
                loadColours(values + 3 * x, bgr);
            // X, Y and Z over those of white. Written this way, they are exactly equal for grey.
            const V blue = bgr[0] - bgr[1], red = bgr[2] - bgr[1];
            const V fx = labCurve(bgr[1] + (blue * 0.189828f + red * 0.433953f)),
                    fy = labCurve(bgr[1] + (blue * 0.072169f + red * 0.212671f)),
                    fz = labCurve(bgr[1] + (blue * 0.872766f + red * 0.017758f));
            storeLab(out + 4 * (start + x), fy * (116.f * kLabUnit) + float(kLabOffset - 16 * kLabUnit),
                     (fx - fy) * (500.f * kLabUnit) + float(kLabOffset),
                     (fy - fz) * (200.f * kLabUnit) + float(kLabOffset));
        }
    }
}

template <typename V>
void convertToLabOf(const ColourRow& row, uint16_t* out)
{
    if (row.isDeep)
        convertToLabOf<V>(static_cast<const uint16_t*>(row.pixels), row.width, row.channels, out);
    else
        convertToLabOf<V>(static_cast<const uint8_t*>(row.pixels), row.width, row.channels, out);
}

} // namespace

void convertToLab(const ColourRow& row, uint16_t* out)
{
    convertToLabOf<Floats>(row, out);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
