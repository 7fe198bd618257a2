// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "warp_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

WarpKernel warp;

namespace {

/// The weights of the four taps around a fraction.
template <typename V>
struct CubicTaps
{
    V at[4];

    CubicTaps(const V& t, bool isSpline)
    {
        const V rest = V(1.f) - t;
        if (isSpline)
        {
            at[0] = rest * rest * rest * (1.f / 6);
            at[3] = t * t * t * (1.f / 6);
            at[2] = t + at[0] - at[3] - at[3];
        }
        else
        {
            const V bend = t * rest * kCubicSharpness;
            at[0] = bend * rest;
            at[3] = bend * t;
            at[2] = t * t * (V(3.f) - t - t) - at[0];
        }
        at[1] = V(1.f) - at[0] - at[2] - at[3];
    }
};

/// Where some samples lie, and their weights.
struct SampleTable
{
    static constexpr int kCount = 64;
    /// Of the first tap.
    int column[kCount], row[kCount];
    /// Two 16-bit weights in each: of the upper two rows, and of the lower two.
    int upper[kCount], lower[kCount];
    /// Four for each sample.
    float across[4 * kCount];

    void set(int i, const Floats& x, const Floats& y, bool isSpline)
    {
        const v_int32 wholeX = v_trunc(x.lanes), wholeY = v_trunc(y.lanes), one = vx_setall_s32(1);
        v_store(column + i, v_sub(wholeX, one));
        v_store(row + i, v_sub(wholeY, one));
        const CubicTaps<Floats> alongX(x - v_cvt_f32(wholeX), isSpline),
            alongY(y - v_cvt_f32(wholeY), isSpline);
        const float gain = (isSpline ? kSplineGain : 1) / kCubicOne;
        const auto share = [&](int tap) { return (alongX.at[tap] * gain).lanes; };
        v_store_interleave(across + 4 * i, share(0), share(1), share(2), share(3));
        const auto rounded = [&](int tap) { return v_round((alongY.at[tap] * float(kCubicOne)).lanes); };
        const v_int32 w0 = rounded(0), w2 = rounded(2), w3 = rounded(3),
                      w1 = v_sub(vx_setall_s32(kCubicOne), v_add(v_add(w0, w2), w3));
        v_store(upper + i, pairOfShorts(w0, w1));
        v_store(lower + i, pairOfShorts(w2, w3));
    }
};

#if CV_SIMD256 && CV_AVX2
/// Eight samples. A row of four taps is one vector.
inline void sampleGroup(const LabPixels& image, const SampleTable& table, int first, float* out,
                        ptrdiff_t planeStride)
{
    const auto halves = [&](int i) {
        const uint16_t* at = image.origin + table.row[i] * image.rowStride + 4 * table.column[i];
        const auto row = [&](int r) {
            return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at + r * image.rowStride));
        };
        const __m256i r0 = row(0), r1 = row(1), r2 = row(2), r3 = row(3);
        const __m256i upper = _mm256_set1_epi32(table.upper[i]), lower = _mm256_set1_epi32(table.lower[i]);
        const auto down = [&](__m256i above, __m256i below) {
            return _mm256_cvtepi32_ps(
                _mm256_add_epi32(_mm256_madd_epi16(above, upper), _mm256_madd_epi16(below, lower)));
        };
        const __m256 taps = _mm256_broadcast_ps(reinterpret_cast<const __m128*>(table.across + 4 * i));
        const __m256i evenTaps = _mm256_setr_epi32(0, 0, 0, 0, 2, 2, 2, 2),
                      oddTaps = _mm256_setr_epi32(1, 1, 1, 1, 3, 3, 3, 3);
        return _mm256_add_ps(_mm256_mul_ps(down(_mm256_unpacklo_epi16(r0, r1), _mm256_unpacklo_epi16(r2, r3)),
                                           _mm256_permutevar_ps(taps, evenTaps)),
                             _mm256_mul_ps(down(_mm256_unpackhi_epi16(r0, r1), _mm256_unpackhi_epi16(r2, r3)),
                                           _mm256_permutevar_ps(taps, oddTaps)));
    };
    __m256 colours[4];
    for (int i = 0; i < 4; ++i)
    {
        const __m256 front = halves(first + i), back = halves(first + i + 4);
        colours[i] =
            _mm256_add_ps(_mm256_blend_ps(front, back, 0xF0), _mm256_permute2f128_ps(front, back, 0x21));
    }
    const __m256 la01 = _mm256_unpacklo_ps(colours[0], colours[1]),
                 la23 = _mm256_unpacklo_ps(colours[2], colours[3]);
    _mm256_storeu_ps(out, _mm256_shuffle_ps(la01, la23, 0x44));
    _mm256_storeu_ps(out + planeStride, _mm256_shuffle_ps(la01, la23, 0xEE));
    _mm256_storeu_ps(out + 2 * planeStride,
                     _mm256_shuffle_ps(_mm256_unpackhi_ps(colours[0], colours[1]),
                                       _mm256_unpackhi_ps(colours[2], colours[3]), 0x44));
}
constexpr int kSampleGroup = 8;
#else
/// Four samples. A row of four taps is two vectors.
inline void sampleGroup(const LabPixels& image, const SampleTable& table, int first, float* out,
                        ptrdiff_t planeStride)
{
    const auto twoTaps = [&](int i, int tap) {
        const uint16_t* at = image.origin + table.row[i] * image.rowStride + 4 * (table.column[i] + tap);
        const auto row = [&](int r) { return v_reinterpret_as_s16(v_load(at + r * image.rowStride)); };
        v_int16x8 above[2], below[2];
        v_zip(row(0), row(1), above[0], above[1]);
        v_zip(row(2), row(3), below[0], below[1]);
        const auto weighted = [&](int k) {
            const v_int32x4 sum =
                v_add(v_dotprod(above[k], v_reinterpret_as_s16(v_setall_s32(table.upper[i]))),
                      v_dotprod(below[k], v_reinterpret_as_s16(v_setall_s32(table.lower[i]))));
            return v_mul(v_cvt_f32(sum), v_setall_f32(table.across[4 * i + tap + k]));
        };
        return v_add(weighted(0), weighted(1));
    };
    const auto colour = [&](int i) { return v_add(twoTaps(first + i, 0), twoTaps(first + i, 2)); };
    v_float32x4 l, a, b, unused;
    transpose4x4(colour(0), colour(1), colour(2), colour(3), l, a, b, unused);
    v_store(out, l);
    v_store(out + planeStride, a);
    v_store(out + 2 * planeStride, b);
}
constexpr int kSampleGroup = 4;
#endif

} // namespace

void warp(const LabPixels& pixels, int y, int step, const float* u, const float* v, int count, float* out,
          ptrdiff_t planeStride)
{
    const LabPixels image = pixels;
    // The comparison makes 0 of NaN, which the padding of a row may hold.
    const auto inside = [](const Floats& position, int size) {
        return smaller(ifLess(0.f, position, position), static_cast<float>(size - 1));
    };
    SampleTable table;
    for (int start = 0; start < count; start += SampleTable::kCount)
    {
        const int length = count - start < SampleTable::kCount ? count - start : SampleTable::kCount;
        for (int i = 0; i < length; i += kWidth<Floats>)
            table.set(
                i,
                inside(countFrom<Floats>(start + i) * static_cast<float>(step) + load<Floats>(u + start + i),
                       image.width),
                inside(Floats(static_cast<float>(y)) + load<Floats>(v + start + i), image.height),
                image.isSpline);
        for (int i = 0; i < length; i += kSampleGroup)
            sampleGroup(image, table, i, out + start + i, planeStride);
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
