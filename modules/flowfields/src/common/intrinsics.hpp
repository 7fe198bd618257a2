// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// OpenCV's universal intrinsics at the width of the instruction set that this unit is compiled for.
// It must be the first header of a unit that is compiled for more than the baseline.
#pragma once

// Outside OpenCV's own build, compiler flags alone leave the intrinsics at 128 bits.
#if defined(CV_CPU_DISPATCH_MODE) && !defined(__OPENCV_BUILD)
#include <immintrin.h>
#define CV_SSE3 1
#define CV_SSSE3 1
#define CV_SSE4_1 1
#define CV_SSE4_2 1
#define CV_AVX 1
#define CV_AVX2 1
#define CV_FMA3 1
#ifdef __AVX512BW__
#define CV_AVX_512F 1
#define CV_AVX512_COMMON 1
#define CV_AVX512_SKX 1
#endif
#endif

// Scalable vectors have no types of a fixed width, so such targets get OpenCV's plain C++ ones.
#if defined(__riscv_vector) && !defined(CV_FORCE_SIMD128_CPP)
#define CV_FORCE_SIMD128_CPP
#endif

#include <opencv2/core/hal/intrin.hpp>
#include <opencv2/core/version.hpp>

/// The namespace that holds this unit's copy of a kernel.
#ifdef CV_CPU_DISPATCH_MODE
#define FLOWFIELDS_ISA CVAUX_CONCAT(opt_, CV_CPU_DISPATCH_MODE)
#else
#define FLOWFIELDS_ISA cpu_baseline
#endif

namespace cv::flowfields {

/// The number of values of this type in the widest vector.
template <typename Lane>
constexpr int kLanes = CV_SIMD_WIDTH / static_cast<int>(sizeof(Lane));

// OpenCV 4.11 has only named functions for arithmetic, and 4.6 has only operators.
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 9
#define FLOWFIELDS_NAMED_OPERATOR(name, op)                                                                  \
    template <typename Vector>                                                                               \
    inline Vector name(const Vector& a, const Vector& b)                                                     \
    {                                                                                                        \
        return a op b;                                                                                       \
    }
FLOWFIELDS_NAMED_OPERATOR(v_add, +)
FLOWFIELDS_NAMED_OPERATOR(v_sub, -)
FLOWFIELDS_NAMED_OPERATOR(v_mul, *)
FLOWFIELDS_NAMED_OPERATOR(v_div, /)
FLOWFIELDS_NAMED_OPERATOR(v_and, &)
FLOWFIELDS_NAMED_OPERATOR(v_or, |)
FLOWFIELDS_NAMED_OPERATOR(v_xor, ^)
FLOWFIELDS_NAMED_OPERATOR(v_eq, ==)
FLOWFIELDS_NAMED_OPERATOR(v_gt, >)
FLOWFIELDS_NAMED_OPERATOR(v_lt, <)
#undef FLOWFIELDS_NAMED_OPERATOR
#endif

static inline v_int32x4 shiftedRight(const v_int32x4& values, int bits)
{
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 9
    return values >> bits;
#else
    return v_shr(values, bits);
#endif
}

/// The low 16 bits of both, side by side in each lane, as v_dotprod takes them.
static inline v_int32 pairOfShorts(const v_int32& first, const v_int32& second)
{
    return v_or(v_and(first, vx_setall_s32(0xFFFF)), v_shl<16>(second));
}

/// The same for values that may not fit 16 bits.
static inline v_int16 saturatedPair(const v_int32& first, const v_int32& second)
{
#if CV_SIMD_WIDTH == 32 && CV_AVX2
    return v_int16(_mm256_packs_epi32(_mm256_unpacklo_epi32(first.val, second.val),
                                      _mm256_unpackhi_epi32(first.val, second.val)));
#else
    v_int32 front, back;
    v_zip(first, second, front, back);
    return v_pack(front, back);
#endif
}

/// The plain C++ version of v_transpose4x4 takes no constant for its first row.
template <typename Vector>
static inline void transpose4x4(Vector row0, const Vector& row1, const Vector& row2, const Vector& row3,
                                Vector& column0, Vector& column1, Vector& column2, Vector& column3)
{
    v_transpose4x4(row0, row1, row2, row3, column0, column1, column2, column3);
}

/// Adds the lanes up into four, whose total is that of all.
static inline v_int32x4 foldedToFourLanes(const v_int32& values)
{
#if CV_SIMD_WIDTH == 64 && CV_AVX512_SKX
    const __m256i half =
        _mm256_add_epi32(_mm512_castsi512_si256(values.val), _mm512_extracti64x4_epi64(values.val, 1));
    return v_int32x4(_mm_add_epi32(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)));
#elif CV_SIMD_WIDTH == 32 && CV_AVX2
    return v_int32x4(
        _mm_add_epi32(_mm256_castsi256_si128(values.val), _mm256_extracti128_si256(values.val, 1)));
#elif CV_SIMD_WIDTH > 16
    return {v_reduce_sum(values), 0, 0, 0};
#else
    return values;
#endif
}

/// v_reduce_sum of wide vectors uses horizontal additions, which are slow.
static inline int sumOfLanes(const v_int32& values)
{
    return v_reduce_sum(foldedToFourLanes(values));
}

/// The sums of four vectors.
static inline v_int32x4 sumsOfLanes(const v_int32x4* vectors)
{
    v_int32x4 a, b, c, d;
    v_zip(vectors[0], vectors[1], a, b);
    v_zip(vectors[2], vectors[3], c, d);
    const v_int32x4 front = v_add(a, b), back = v_add(c, d);
    return v_add(v_combine_low(front, back), v_combine_high(front, back));
}

} // namespace cv::flowfields
