// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "lanczos.hpp"

#include "../../common/intrinsics.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <numeric>

namespace cv::flowfields {
namespace {

constexpr int kTapBits = 14;

double sinc(double x)
{
    return x == 0 ? 1 : std::sin(CV_PI * x) / (CV_PI * x);
}

} // namespace

LanczosPhase::LanczosPhase(int phase, int factor) : first(0), weights()
{
    constexpr int kLobes = kLanczosTaps / 2;
    const double position = (phase + 0.5) / factor - 0.5;
    first = cvFloor(position) - kLobes + 1;
    std::array<double, kLanczosTaps> exact{};
    for (int i = 0; i < kLanczosTaps; ++i)
        exact[i] = sinc(first + i - position) * sinc((first + i - position) / kLobes);
    const double scale = (1 << kTapBits) / std::accumulate(exact.begin(), exact.end(), 0.);
    std::transform(exact.begin(), exact.end(), weights.begin(),
                   [&](double w) { return saturate_cast<short>(w * scale); });
    const int missing = (1 << kTapBits) - std::accumulate(weights.begin(), weights.end(), 0);
    weights[kLobes] = static_cast<short>(weights[kLobes] + missing);
}

void LanczosPhase::apply(const std::array<const ushort*, kLanczosTaps>& sourceRows, int count,
                         ushort* out) const
{
    constexpr int kHalf = 1 << (kTapBits - 1);
    const std::array<const ushort*, kLanczosTaps> sources = sourceRows;
    std::array<v_int16x8, kLanczosTaps / 2> pairs;
    for (size_t i = 0; i < pairs.size(); ++i)
        pairs[i] = v_reinterpret_as_s16(v_setall_u32(
            static_cast<ushort>(weights[2 * i]) | unsigned(static_cast<ushort>(weights[2 * i + 1])) << 16));
    int x = 0;
    for (; x + 8 <= count; x += 8)
    {
        v_int32x4 low = v_setall_s32(kHalf), high = low;
        for (size_t i = 0; i < pairs.size(); ++i)
        {
            v_uint16x8 front, back;
            v_zip(v_load(sources[2 * i] + x), v_load(sources[2 * i + 1] + x), front, back);
            low = v_dotprod(v_reinterpret_as_s16(front), pairs[i], low);
            high = v_dotprod(v_reinterpret_as_s16(back), pairs[i], high);
        }
        const v_int16x8 sums = v_pack(v_shr<kTapBits>(low), v_shr<kTapBits>(high));
        v_store(out + x, v_reinterpret_as_u16(v_max(sums, v_setzero_s16())));
    }
    for (; x < count; ++x)
    {
        int sum = kHalf;
        for (int i = 0; i < kLanczosTaps; ++i)
            sum += weights[i] * sources[i][x];
        out[x] = static_cast<ushort>(std::clamp(sum >> kTapBits, 0, SHRT_MAX));
    }
}

} // namespace cv::flowfields
