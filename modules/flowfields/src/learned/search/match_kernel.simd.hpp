// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../common/intrinsics.hpp"
#include "../describe/compact_kernel.hpp"
#include "match_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

MatchKernel takeBetterMatches;

namespace {

/// The costs of a vector of cells at the pixels of the other frame with these numbers.
inline v_int32 matchCosts(const uint8_t* own, const uint8_t* other, const unsigned* targets)
{
#if CV_SIMD256 && CV_AVX2
    const auto eight = [&](int first) {
        const auto parts = [&](int i) {
            const auto at = [](const uint8_t* start, size_t pixel) {
                return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(start + pixel * kCompactLength));
            };
            return _mm256_sad_epu8(at(own, 2 * static_cast<size_t>(first + i)),
                                   at(other, targets[first + i]));
        };
        // Each half of the result holds the sums of one half of four descriptors.
        const auto four = [&](int i) {
            return _mm256_madd_epi16(_mm256_packs_epi32(_mm256_packs_epi32(parts(i), parts(i + 1)),
                                                        _mm256_packs_epi32(parts(i + 2), parts(i + 3))),
                                     _mm256_set1_epi16(1));
        };
        const __m256i front = four(0), back = four(4);
        return _mm256_add_epi32(_mm256_blend_epi32(front, back, 0xF0),
                                _mm256_permute2x128_si256(front, back, 0x21));
    };
#if CV_SIMD_WIDTH == 64
    return v_int32(_mm512_inserti64x4(_mm512_castsi256_si512(eight(0)), eight(8), 1));
#else
    return v_int32(eight(0));
#endif
#elif CV_NEON && defined(__aarch64__) && !defined(CV_FORCE_SIMD128_CPP)
    const auto parts = [&](int i) {
        const uint8_t *a = own + 2 * i * kCompactLength,
                      *b = other + static_cast<size_t>(targets[i]) * kCompactLength;
        return vpadalq_u8(vpaddlq_u8(vabdq_u8(vld1q_u8(a), vld1q_u8(b))),
                          vabdq_u8(vld1q_u8(a + 16), vld1q_u8(b + 16)));
    };
    return v_reinterpret_as_s32(
        v_uint32(vpaddlq_u16(vpaddq_u16(vpaddq_u16(parts(0), parts(1)), vpaddq_u16(parts(2), parts(3))))));
#else
    int costs[kLanes<int>];
    for (int i = 0; i < kLanes<int>; ++i)
    {
        const uint8_t *a = own + 2 * i * kCompactLength,
                      *b = other + static_cast<size_t>(targets[i]) * kCompactLength;
        costs[i] = static_cast<int>(v_reduce_sad(v_load(a), v_load(b)) +
                                    v_reduce_sad(v_load(a + 16), v_load(b + 16)));
    }
    return vx_load(costs);
#endif
}

inline v_int32 lengthOf(const v_int32& u, const v_int32& v)
{
    return v_reinterpret_as_s32(v_add(v_abs(u), v_abs(v)));
}

} // namespace

void takeBetterMatches(const CellRow& row, const CandidateRow* candidates, int candidateCount,
                       const BestRow& bestRow)
{
    constexpr int kStep = kLanes<int>, kChunk = 64;
    static constexpr int kColumns[] = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    const CellRow cells = row;
    const BestRow best = bestRow;
    const v_int32 zero = vx_setzero_s32(), lastX = vx_setall_s32(cells.width - 1),
                  lastY = vx_setall_s32(cells.height - 1), y = vx_setall_s32(cells.y),
                  stride = vx_setall_s32(cells.stride), slack = vx_setall_s32(kFarSlack),
                  margin = vx_setall_s32(kFarMargin), goodCost = vx_setall_s32(kGoodCost);
    // All addresses of a chunk are known before the first descriptor is read, so that the reads overlap.
    int flowU[kMostCandidateRows][kChunk], flowV[kMostCandidateRows][kChunk];
    unsigned targets[kMostCandidateRows][kChunk];
    for (int start = 0; start < cells.count; start += kChunk)
    {
        const int length = cells.count - start < kChunk ? cells.count - start : kChunk;
        for (int c = 0; c < candidateCount; ++c)
        {
            const CandidateRow candidate = candidates[c];
            for (int i = 0, at = start; i < length; i += kStep, at += kStep)
            {
                const v_int32 x = v_add(vx_load(kColumns), vx_setall_s32(2 * at));
                const v_int32 toX = v_min(v_max(v_add(x, v_add(vx_load(candidate.u + at),
                                                               vx_load(candidate.stepU + at))),
                                                zero),
                                          lastX),
                              toY = v_min(v_max(v_add(y, v_add(vx_load(candidate.v + at),
                                                               vx_load(candidate.stepV + at))),
                                                zero),
                                          lastY);
                v_store(flowU[c] + i, v_sub(toX, x));
                v_store(flowV[c] + i, v_sub(toY, y));
                v_store(targets[c] + i, v_reinterpret_as_u32(v_add(v_mul(toY, stride), toX)));
            }
        }
        for (int i = 0, at = start; i < length; i += kStep, at += kStep)
        {
            const uint8_t* own = cells.own + static_cast<ptrdiff_t>(at) * 2 * kCompactLength;
            v_int32 u = vx_load(best.u + at), v = vx_load(best.v + at), least = vx_load(best.cost + at);
            for (int c = 0; c < candidateCount; ++c)
            {
                const v_int32 cost = matchCosts(own, cells.other, targets[c] + i),
                              newU = vx_load(flowU[c] + i), newV = vx_load(flowV[c] + i),
                              held = lengthOf(u, v),
                              isFar = v_gt(lengthOf(newU, newV), v_add(v_add(held, held), slack)),
                              isBetter = v_lt(v_add(cost, v_and(v_and(isFar, v_lt(least, goodCost)), margin)),
                                              least);
                least = v_select(isBetter, cost, least);
                u = v_select(isBetter, newU, u);
                v = v_select(isBetter, newV, v);
            }
            v_store(best.u + at, u);
            v_store(best.v + at, v);
            v_store(best.cost + at, least);
        }
    }
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
