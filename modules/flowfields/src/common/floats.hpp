// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Lets a kernel state its arithmetic once, as a template: with `Floats` it is the vector code, and with
// `float` the plain reference. Every operation rounds as IEEE 754 says, so the two agree exactly.
#pragma once

#include "intrinsics.hpp"

#include <cmath>

namespace cv::flowfields::FLOWFIELDS_ISA {

struct Floats
{
    v_float32 lanes;

    Floats() = default;
    Floats(const v_float32& values) : lanes(values) {}
    Floats(float value) : lanes(vx_setall_f32(value)) {}

    friend Floats operator+(const Floats& a, const Floats& b) { return v_add(a.lanes, b.lanes); }
    friend Floats operator-(const Floats& a, const Floats& b) { return v_sub(a.lanes, b.lanes); }
    friend Floats operator*(const Floats& a, const Floats& b) { return v_mul(a.lanes, b.lanes); }
    friend Floats operator/(const Floats& a, const Floats& b) { return v_div(a.lanes, b.lanes); }
};

template <typename Value>
constexpr int kWidth = sizeof(Value) / sizeof(float);

template <typename Value>
inline Value load(const float* at)
{
    if constexpr (kWidth<Value> == 1)
        return *at;
    else
        return vx_load(at);
}

/// The lanes count up from `first`.
template <typename Value>
inline Value countFrom(int first)
{
    static constexpr float kRamp[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load<Value>(kRamp) + static_cast<float>(first);
}

inline void store(float* at, float value)
{
    *at = value;
}

inline void store(float* at, const Floats& values)
{
    v_store(at, values.lanes);
}

inline float squareRoot(float value)
{
    return sqrtf(value);
}

inline Floats squareRoot(const Floats& values)
{
    return v_sqrt(values.lanes);
}

inline float smaller(float a, float b)
{
    return a < b ? a : b;
}

inline Floats smaller(const Floats& a, const Floats& b)
{
    return v_min(a.lanes, b.lanes);
}

inline float larger(float a, float b)
{
    return a > b ? a : b;
}

inline Floats larger(const Floats& a, const Floats& b)
{
    return v_max(a.lanes, b.lanes);
}

inline float absolute(float value)
{
    return fabsf(value);
}

inline Floats absolute(const Floats& values)
{
    return v_abs(values.lanes);
}

/// `value` where a < b, and 0 elsewhere.
inline float ifLess(float a, float b, float value)
{
    return a < b ? value : 0.f;
}

inline Floats ifLess(const Floats& a, const Floats& b, const Floats& value)
{
    return v_and(v_lt(a.lanes, b.lanes), value.lanes);
}

/// Loads values that lie in pairs, as a flow's do.
inline void loadPairs(const float* at, float& first, float& second)
{
    first = at[0];
    second = at[1];
}

inline void loadPairs(const float* at, Floats& first, Floats& second)
{
    v_load_deinterleave(at, first.lanes, second.lanes);
}

/// Loads the pixels of a LabImage.
inline void loadLab(const uint16_t* at, float* lab)
{
    for (int channel = 0; channel < 3; ++channel)
        lab[channel] = at[channel];
}

inline void loadLab(const uint16_t* at, Floats* lab)
{
    v_uint32 front, back;
    v_load_deinterleave(reinterpret_cast<const unsigned*>(at), front, back);
    lab[0] = v_cvt_f32(v_reinterpret_as_s32(v_and(front, vx_setall_u32(0xFFFF))));
    lab[1] = v_cvt_f32(v_reinterpret_as_s32(v_shr<16>(front)));
    lab[2] = v_cvt_f32(v_reinterpret_as_s32(back));
}

/// Calls `body(Value(), x)` with whole vectors alone, for rows that are padded as those of a PlaneStack are.
template <typename Value, typename Body>
inline void forEachPaddedLane(int count, const Body& body)
{
    for (int x = 0; x < count; x += kWidth<Value>)
        body(Value(), x);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
