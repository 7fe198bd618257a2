// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/floats.hpp"
#include "recursive_filter_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

RecursiveFilterKernel filter;
SolveKernel solveAffine;

namespace {

/// Moves sums to the next cell of a row or a column, from which their positions are smaller by 1 (or larger,
/// with kBackwards), and weakens them by the link.
template <bool kAlongX, bool kBackwards, typename V>
inline void carryOver(V* m, const V& link)
{
    constexpr int kAlong = kAlongX ? kSumX : kSumY, kAcross = kAlongX ? kSumY : kSumX;
    const auto moved = [](const V& a, const V& b) { return kBackwards ? a + b : a - b; };
    const V along = moved(m[kAlong], m[kSum1]);
    m[kAlong + 1] = moved(m[kAlong + 1], m[kAlong] + along);
    m[kAlong] = along;
    m[kAlong + 2] = moved(m[kAlong + 2], m[kSumU]);
    m[kAlong + 3] = moved(m[kAlong + 3], m[kSumV]);
    m[kSumXY] = moved(m[kSumXY], m[kAcross]);
    for (int k = 0; k < kMoments; ++k)
        m[k] = m[k] * link;
}

/// As many lines as `V` has lanes, which lie side by side in memory.
struct LineGroup
{
    float* moments;
    const float* links;
    ptrdiff_t planeStride, momentStep, linkStep;
};

template <bool kAlongX, typename V>
inline void filterGroup(const LineGroup group, int length, float* fromBefore)
{
    V carried[kMoments];
    for (V& sum : carried)
        sum = 0.f;
    for (int i = 0; i < length; ++i)
    {
        const float* own = group.moments + i * group.momentStep;
        float* kept = fromBefore + static_cast<ptrdiff_t>(i) * kMoments * kWidth<V>;
        for (int k = 0; k < kMoments; ++k)
        {
            store(kept + k * kWidth<V>, carried[k]);
            carried[k] = carried[k] + load<V>(own + k * group.planeStride);
        }
        carryOver<kAlongX, false>(carried, load<V>(group.links + i * group.linkStep));
    }
    for (V& sum : carried)
        sum = 0.f;
    for (int i = length - 1; i >= 0; --i)
    {
        float* own = group.moments + i * group.momentStep;
        const float* kept = fromBefore + static_cast<ptrdiff_t>(i) * kMoments * kWidth<V>;
        carryOver<kAlongX, true>(carried, load<V>(group.links + i * group.linkStep));
        for (int k = 0; k < kMoments; ++k)
        {
            carried[k] = carried[k] + load<V>(own + k * group.planeStride);
            store(own + k * group.planeStride, carried[k] + load<V>(kept + k * kWidth<V>));
        }
    }
}

/// Four cells of every fourth row, which fill a vector.
inline v_float32 loadFourEach(float* const* rows, ptrdiff_t at)
{
#if CV_SIMD_WIDTH == 64
    const auto half = [&](int i) {
        return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(rows[i] + at)),
                                    _mm_loadu_ps(rows[i + 4] + at), 1);
    };
    return v_float32(_mm512_insertf32x8(_mm512_castps256_ps512(half(0)), half(8), 1));
#elif CV_SIMD_WIDTH == 32
    return vx_load_halves(rows[0] + at, rows[4] + at);
#else
    return vx_load(rows[0] + at);
#endif
}

inline void storeFourEach(float* const* rows, ptrdiff_t at, const v_float32& cells)
{
#if CV_SIMD_WIDTH == 64
    _mm_storeu_ps(rows[0] + at, _mm512_castps512_ps128(cells.val));
    _mm_storeu_ps(rows[4] + at, _mm512_extractf32x4_ps(cells.val, 1));
    _mm_storeu_ps(rows[8] + at, _mm512_extractf32x4_ps(cells.val, 2));
    _mm_storeu_ps(rows[12] + at, _mm512_extractf32x4_ps(cells.val, 3));
#elif CV_SIMD_WIDTH == 32
    v_store_low(rows[0] + at, cells);
    v_store_high(rows[4] + at, cells);
#else
    v_store(rows[0] + at, cells);
#endif
}

/// Copies the next four cells of some rows to where each cell's rows lie side by side, `step` apart, or back.
template <bool kBack>
inline void turnFourCells(float* const* rows, ptrdiff_t at, float* rotated, ptrdiff_t step)
{
    v_float32 in[4], out[4];
    for (int i = 0; i < 4; ++i)
        in[i] = kBack ? vx_load(rotated + i * step) : loadFourEach(rows + i, at);
    transpose4x4(in[0], in[1], in[2], in[3], out[0], out[1], out[2], out[3]);
    for (int i = 0; i < 4; ++i)
        kBack ? storeFourEach(rows + i, at, out[i]) : v_store(rotated + i * step, out[i]);
}

inline void filterRows(const FilterLines lines, int first)
{
    constexpr int kLines = kWidth<Floats>, kStep = (kMoments + 1) * kLines;
    // Lanes beyond the last row repeat it.
    float *moments[kLines], *links[kLines];
    for (int i = 0; i < kLines; ++i)
    {
        const int row = first + i < lines.lines ? first + i : lines.lines - 1;
        moments[i] = lines.moments + row * lines.momentRowStride;
        links[i] = const_cast<float*>(lines.links) + row * lines.linkRowStride;
    }
    float* rotated = lines.scratch;
    for (int k = 0; k <= kMoments; ++k)
        for (ptrdiff_t x = 0; x < lines.length; x += 4)
            turnFourCells<false>(k < kMoments ? moments : links, k % kMoments * lines.planeStride + x,
                                 rotated + x * kStep + k * kLines, kStep);
    filterGroup<true, Floats>({rotated, rotated + kMoments * kLines, kLines, kStep, kStep}, lines.length,
                              rotated + static_cast<ptrdiff_t>(lines.length + 4) * kStep);
    for (int k = 0; k < kMoments; ++k)
        for (ptrdiff_t x = 0; x < lines.length; x += 4)
            turnFourCells<true>(moments, k * lines.planeStride + x, rotated + x * kStep + k * kLines, kStep);
}

template <typename V>
inline void filterColumns(const FilterLines& lines, int first)
{
    filterGroup<false, V>({lines.moments + first, lines.links + first, lines.planeStride,
                           lines.momentRowStride, lines.linkRowStride},
                          lines.length, lines.scratch);
}

/// The u and v at the centre of the matches, and their changes from cell to cell.
template <typename V>
struct AffineFlow
{
    V centre[2], alongX[2], alongY[2];
};

/// What an approaching plane adds to its affine flow, `away` cells from the centre.
///
/// Such a flow is (p - e) (m(p) - 1), where e is the point that the camera moves towards and 1 / m is linear
/// in p. Across the flow it grows by m - 1 a pixel, and what it gains beyond that along itself tells how m
/// changes.
template <typename V>
inline void perspectiveOf(const AffineFlow<V>& flow, const V* away, V* bend)
{
    const V u = flow.centre[0], v = flow.centre[1],
            share = V(1.f) / (u * u + v * v + kShortFlow * kShortFlow);
    const V *x = flow.alongX, *y = flow.alongY;
    const V growth = larger((v * (v * x[0] - u * y[0]) - u * (v * x[1] - u * y[1])) * share, V(0.f));
    const V gainAlong =
        ((u * (x[0] - growth) + v * x[1]) * away[0] + (u * y[0] + v * (y[1] - growth)) * away[1]) * share;
    // A cell is two pixels wide.
    const V zoom = growth * 0.5f + 1.f,
            change = smaller(larger(growth * 0.5f * gainAlong, V(-kMostZoomChange)), V(kMostZoomChange));
    for (int c = 0; c < 2; ++c)
        bend[c] = change / (zoom - change) * (flow.centre[c] * gainAlong + away[c] * 2.f * zoom);
}

template <typename Value>
void solveAffineOf(const float* moments, const float* ridge, const float* perspective, ptrdiff_t planeStride,
                   int count, float* out)
{
    forEachPaddedLane<Value>(count, [=](auto lanes, int i) {
        using V = decltype(lanes);
        const V total = load<V>(moments + i), share = V(1.f) / total;
        const auto mean = [&](Moment moment) { return load<V>(moments + moment * planeStride + i) * share; };
        const V x = mean(kSumX), y = mean(kSumY);
        // The last two terms outweigh the rounding of the variances, so the determinant stays positive.
        const V damping = load<V>(ridge + i) + 0.02f + (mean(kSumXX) + mean(kSumYY)) * 1e-4f;
        const V xx = mean(kSumXX) - x * x + damping, yy = mean(kSumYY) - y * y + damping,
                xy = mean(kSumXY) - x * y;
        const V inverse = V(1.f) / (xx * yy - xy * xy);
        AffineFlow<V> flow;
        for (int c = 0; c < 2; ++c)
        {
            const V centre = mean(c ? kSumV : kSumU);
            const V withX = mean(c ? kSumXV : kSumXU) - x * centre,
                    withY = mean(c ? kSumYV : kSumYU) - y * centre;
            // Adding 1 rounds away what keeps the sums from becoming denormal.
            flow.alongX[c] = ((yy * withX - xy * withY) * inverse + 1.f) - 1.f;
            flow.alongY[c] = ((xx * withY - xy * withX) * inverse + 1.f) - 1.f;
            flow.centre[c] = (centre + 1.f) - 1.f;
        }
        const V away[] = {V(0.f) - x, V(0.f) - y};
        V bend[2];
        perspectiveOf(flow, away, bend);
        const V gain = load<V>(perspective + i);
        for (int c = 0; c < 2; ++c)
            store(out + c * planeStride + i,
                  flow.centre[c] + flow.alongX[c] * away[0] + flow.alongY[c] * away[1] + gain * bend[c]);
        store(out + 2 * planeStride + i, total);
    });
}

} // namespace

void filter(const FilterLines& lines)
{
    for (int first = 0; first < lines.lines; first += kWidth<Floats>)
        if (lines.areRows)
            filterRows(lines, first);
        else
            filterColumns<Floats>(lines, first);
}

void solveAffine(const float* moments, const float* ridge, const float* perspective, ptrdiff_t planeStride,
                 int count, float* out)
{
    solveAffineOf<Floats>(moments, ridge, perspective, planeStride, count, out);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
