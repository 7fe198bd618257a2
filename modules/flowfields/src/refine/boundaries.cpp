// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "boundaries.hpp"

#include "../common/border.hpp"
#include "../common/buffers.hpp"
#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "../frame/lab.hpp"
#include "visibility.hpp"

#include <opencv2/imgproc.hpp>

#include <array>

namespace cv::flowfields {
namespace {

constexpr int kWindowRadius = 2;
/// The window's pixels from its centre outwards, without the corners. They are compared four at a time, so
/// there are spare slots with no weight.
constexpr int kWindowArea = 21, kWindowSlots = 24;
constexpr int kWindowX[kWindowSlots] = {0, -1, 1,  0, 0,  -1, 1,  -1, 1,  -2, 2,
                                        0, 0,  -2, 2, -2, 2,  -1, 1,  -1, 1};
constexpr int kWindowY[kWindowSlots] = {0,  0, 0,  -1, 1, -1, -1, 1,  1, 0, 0,
                                        -2, 2, -1, -1, 1, 1,  -2, -2, 2, 2};
/// A pixel may take the flow of a donor: a pixel at one of these distances, in one of eight directions.
constexpr int kDonorDistances[] = {2, 6}, kFurthestDonor = 6;
/// A pixel whose colour differs by this much from the window's centre, in units of Lab, counts half.
constexpr float kHalfLikeness = 6.f;
/// A difference between the frames costs from 0 to 1, and half at this many units of Lab.
constexpr float kHalfDifference = 3.f;
/// The costs of a target pixel that another surface explains, of a neighbour with another flow, and of any
/// change.
constexpr float kOccupiedCost = 0.3f, kDisagreementCost = 0.3f, kChangeCost = 0.05f;
/// Flows that differ by more than this, in pixels, belong to different surfaces.
constexpr float kSurfaceStep = 0.7f;
/// A surface explains a target pixel if its colour error there is below this, in units of Lab.
constexpr float kExplained = 1.5f;

/// For each target pixel of the second frame, the flow of the surface that explains it, or NaN. A window may
/// reach beyond its sides, where it is NaN.
Mat2f explainingFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow)
{
    const Landings landings(flow, colourErrors(first, second, flow));
    const Point border(kWindowRadius, kWindowRadius);
    Mat2f flows = Mat2f(flow.size() + Size(2 * border), Vec2f::all(NAN))(Rect(border, flow.size()));
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
            if (const int owner = landings.owners(y, x); owner >= 0 && landings.errors(owner) < kExplained)
                flows(y, x) = flow(owner);
    });
    return flows;
}

/// L, a, b and the gradient of L of each pixel in one vector, with a replicated border for the windows.
class ColoursWithGradients
{
public:
    static constexpr int kLength = 8;

    explicit ColoursWithGradients(const Mat3w& lab)
        : padded(largeBuffer<ushort>(
              {(lab.cols + 2 * kWindowRadius + 1) * kLength, lab.rows + 2 * kWindowRadius + 1}))
    {
        parallelFor(padded.rows, [&](int row) {
            const int y = std::clamp(row - kWindowRadius, 0, lab.rows - 1), last = lab.cols - 1;
            const Vec3w *above = lab[std::max(y - 1, 0)], *own = lab[y],
                        *below = lab[std::min(y + 1, lab.rows - 1)];
            for (int column = 0; column * kLength < padded.cols; ++column)
            {
                const int x = std::clamp(column - kWindowRadius, 0, last);
                const int dx = own[std::min(x + 1, last)][0] - own[std::max(x - 1, 0)][0];
                v_store(padded[row] + column * kLength,
                        v_uint16x8(own[x][0], own[x][1], own[x][2], static_cast<ushort>(kLabOffset + dx),
                                   static_cast<ushort>(kLabOffset + below[x][0] - above[x][0]), 0, 0, 0));
            }
        });
    }

    const ushort* at(Point pixel) const
    {
        return padded[kWindowRadius] + kWindowRadius * kLength + offset(pixel);
    }
    ptrdiff_t offset(Point shift) const
    {
        return static_cast<ptrdiff_t>(shift.y) * padded.cols + shift.x * kLength;
    }

private:
    Mat1w padded;
};

/// For four pixels, the sum of the differences between `ownAt(i)` and `otherAt(i)` in units of Lab, with
/// weights in sixteenths.
template <typename OwnAt, typename OtherAt>
inline v_float32x4 weightedDistances(const OwnAt& ownAt, const OtherAt& otherAt, const v_int16x8& weights)
{
    const auto parts = [&](int i) {
        return v_dotprod(v_reinterpret_as_s16(v_absdiff(ownAt(i), otherAt(i))), weights);
    };
    const v_int32x4 all[] = {parts(0), parts(1), parts(2), parts(3)};
    return v_mul(v_cvt_f32(sumsOfLanes(all)), v_setall_f32(1.f / (16 * kLabUnit)));
}

struct FourFlows
{
    FourFlows() = default;
    FourFlows(const Vec2f* centre, const ptrdiff_t* offsets)
    {
        const auto at = [&](int i) { return v_load_low(centre[offsets[i]].val); };
        v_float32x4 front, back, unused;
        v_zip(at(0), at(1), front, unused);
        v_zip(at(2), at(3), back, unused);
        v_recombine(front, back, u, v);
    }

    v_float32x4 squaredGaps(const Vec2f& flow) const
    {
        const v_float32x4 du = v_sub(u, v_setall_f32(flow[0])), dv = v_sub(v, v_setall_f32(flow[1]));
        return v_add(v_mul(du, du), v_mul(dv, dv));
    }

    v_float32x4 u, v;
};

/// Flows that differ by less belong to one slanted surface.
constexpr float leastDonorGap(int distance)
{
    return 0.4f + 0.1f * static_cast<float>(distance);
}

/// The choice of one pixel after another, against the flow as it was before the round.
class FlowChoice
{
public:
    FlowChoice(const ColoursWithGradients& first_, const ColoursWithGradients& second_, const Mat2f& flow_,
               const Mat2f& occupants_)
        : first(first_), second(second_), flow(flow_), occupants(occupants_)
    {
        const auto flowOffset = [&](int x, int y) {
            return y * static_cast<ptrdiff_t>(flow.step1() / 2) + x;
        };
        for (int i = 0; i < kWindowSlots; ++i)
        {
            colourOffsets[i] = first.offset({kWindowX[i], kWindowY[i]});
            flowOffsets[i] = flowOffset(kWindowX[i], kWindowY[i]);
            targetOffsets[i] = kWindowY[i] * static_cast<ptrdiff_t>(occupants.step1() / 2) + kWindowX[i];
            shares[i] = i < kWindowArea ? 1 : 0;
        }
        // The window's first ring has the eight directions.
        for (size_t i = 0; i < donorOffsets.size(); ++i)
            donorOffsets[i] = flowOffsets[1 + i % 8] * kDonorDistances[i / 8];
    }

    Vec2f bestFlow(Point pixel)
    {
        gatherCandidates(pixel);
        Vec2f best = candidates[0];
        if (candidateCount == 1)
            return best;
        gatherWindow(pixel);
        float least = cost(pixel, best, 0, INFINITY);
        for (int i = 1; i < candidateCount; ++i)
            if (const float other = cost(pixel, candidates[i], kChangeCost * totalWeight, least);
                other < least)
            {
                least = other;
                best = candidates[i];
            }
        return best;
    }

private:
    /// The pixel's own flow, and those of the donors that differ by more than a slanted surface would
    /// explain.
    void gatherCandidates(Point pixel)
    {
        candidates[0] = flow(pixel);
        candidateCount = 1;
        const Vec2f* centre = &flow(pixel);
        for (size_t start = 0; start < donorOffsets.size(); start += 4)
        {
            const float least = leastDonorGap(kDonorDistances[start / 8]);
            const v_float32x4 gaps = FourFlows(centre, &donorOffsets[start]).squaredGaps(*centre);
            for (unsigned unlike = v_signmask(v_gt(gaps, v_setall_f32(least * least))); unlike != 0;
                 unlike &= unlike - 1)
            {
                const Vec2f& donor = centre[donorOffsets[start + trailingZeros32(unlike)]];
                bool isNew = true;
                for (int known = 1; known < candidateCount; ++known)
                    isNew &= squaredGap(candidates[known], donor) > least * least;
                candidates[candidateCount] = donor;
                candidateCount += isNew;
            }
        }
    }

    void gatherWindow(Point pixel)
    {
        const ushort* centre = first.at(pixel);
        const v_int16x8 colourWeights(16, 32, 32, 0, 0, 0, 0, 0);
        const v_float32x4 one = v_setall_f32(1);
        v_float32x4 total = v_setzero_f32();
        for (int start = 0; start < kWindowSlots; start += 4)
        {
            const v_float32x4 unlike =
                v_mul(weightedDistances([&](int) { return v_load(centre); },
                                        [&](int i) { return v_load(centre + colourOffsets[start + i]); },
                                        colourWeights),
                      v_setall_f32(1 / kHalfLikeness));
            weights[start / 4] = v_div(v_load(&shares[start]), v_add(one, v_mul(unlike, unlike)));
            members[start / 4] = FourFlows(&flow(pixel), &flowOffsets[start]);
            total = v_add(total, weights[start / 4]);
        }
        totalWeight = v_reduce_sum(total);
    }

    /// `sum` plus the window's cost, or a value of at least `limit` as soon as that is reached.
    float cost(Point pixel, const Vec2f& candidate, float sum, float limit) const
    {
        constexpr float kStepSquared = kSurfaceStep * kSurfaceStep;
        v_float32x4 disagreement = v_setzero_f32();
        for (int i = 0; i < kWindowSlots / 4; ++i)
            disagreement = v_add(disagreement, v_mul(weights[i], v_min(v_setall_f32(kStepSquared),
                                                                       members[i].squaredGaps(candidate))));
        sum += v_reduce_sum(disagreement) * (kDisagreementCost / kStepSquared);
        if (sum >= limit || !staysInFrame(pixel, candidate, flow.size()))
            return sum + totalWeight;

        const float x = std::clamp(static_cast<float>(pixel.x) + candidate[0], 0.f,
                                   static_cast<float>(flow.cols - 1)),
                    y = std::clamp(static_cast<float>(pixel.y) + candidate[1], 0.f,
                                   static_cast<float>(flow.rows - 1));
        const Point corner(static_cast<int>(x), static_cast<int>(y));
        const float fx = x - static_cast<float>(corner.x), fy = y - static_cast<float>(corner.y);
        const auto share = [](float value) { return v_setall_u16(static_cast<ushort>(value * 65535)); };
        const v_uint16x8 corners[] = {share((1 - fx) * (1 - fy)), share(fx * (1 - fy)), share((1 - fx) * fy),
                                      share(fx * fy)};
        const v_int16x8 featureWeights(12, 32, 32, 16, 16, 0, 0, 0);
        const ptrdiff_t right = second.offset({1, 0}), down = second.offset({0, 1});
        const ushort *source = first.at(pixel), *target = second.at(corner);
        const Vec2f* owners = &occupants(targetPixel(pixel, candidate, flow.size()));
        for (int start = 0; start < kWindowSlots && sum < limit; start += 4)
        {
            const auto seenAt = [&](int i) {
                const ushort* at = target + colourOffsets[start + i];
                return v_add_wrap(
                    v_add_wrap(v_mul_hi(v_load(at), corners[0]), v_mul_hi(v_load(at + right), corners[1])),
                    v_add_wrap(v_mul_hi(v_load(at + down), corners[2]),
                               v_mul_hi(v_load(at + down + right), corners[3])));
            };
            const v_float32x4 difference = weightedDistances(
                [&](int i) { return v_load(source + colourOffsets[start + i]); }, seenAt, featureWeights);
            const v_float32x4 isOccupied = v_gt(
                FourFlows(owners, &targetOffsets[start]).squaredGaps(candidate), v_setall_f32(kStepSquared));
            const v_float32x4 costs =
                v_add(v_div(difference, v_add(difference, v_setall_f32(kHalfDifference))),
                      v_and(isOccupied, v_setall_f32(kOccupiedCost)));
            sum += v_reduce_sum(v_mul(weights[start / 4], v_min(costs, v_setall_f32(1))));
        }
        return sum;
    }

    static float squaredGap(const Vec2f& a, const Vec2f& b)
    {
        return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
    }

    const ColoursWithGradients &first, &second;
    const Mat2f &flow, &occupants;
    std::array<Vec2f, 1 + 8 * std::size(kDonorDistances)> candidates;
    /// From the window's centre: in the colours, in `flow` and in `occupants`.
    std::array<ptrdiff_t, kWindowSlots> colourOffsets{}, flowOffsets{}, targetOffsets{};
    std::array<ptrdiff_t, 8 * std::size(kDonorDistances)> donorOffsets{};
    std::array<float, kWindowSlots> shares{};
    std::array<v_float32x4, kWindowSlots / 4> weights;
    std::array<FourFlows, kWindowSlots / 4> members;
    int candidateCount = 0;
    float totalWeight = 0;
};

} // namespace

void settleBoundaries(const Mat3w& first, const Mat3w& second, Mat2f& flow)
{
    CV_INSTRUMENT_REGION();
    constexpr int kRounds = 2;
    const ColoursWithGradients firstColours(first), secondColours(second);
    const Mat2f occupants = explainingFlows(LabSampler(first), LabSampler(second), flow);
    // After the first round, only the pixels whose window has changed choose again.
    Mat1b unsettled(flow.size(), 1);
    for (int round = 0; round < kRounds; ++round)
    {
        const Mat2f before = withBorder(flow, kFurthestDonor);
        parallelForBands(flow.rows, 2, [&](Range rows) {
            FlowChoice choice(firstColours, secondColours, before, occupants);
            for (int y = rows.start; y < rows.end; ++y)
                for (int x = 0; x < flow.cols; ++x)
                    if (unsettled(y, x))
                    {
                        flow(y, x) = choice.bestFlow({x, y});
                        unsettled(y, x) = flow(y, x) != before(y, x);
                    }
        });
        if (round + 1 < kRounds)
            dilate(unsettled, unsettled, Mat(), Point(-1, -1), kWindowRadius);
    }
}

} // namespace cv::flowfields
