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

/// Calls `body(Value(), x)` for x from 0 to `count`: with whole vectors, and with floats for the rest.
template <typename Value, typename Body>
inline void forEachLane(int count, const Body& body)
{
    int x = 0;
    for (; x + kWidth<Value> <= count; x += kWidth<Value>)
        body(Value(), x);
    for (; x < count; ++x)
        body(float(), x);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
