// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "boundaries.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "../features/lab.hpp"
#include "visibility.hpp"

#include <opencv2/imgproc.hpp>

#include <array>

namespace cv::flowfields {
namespace {

constexpr int kWindowRadius = 2, kWindowArea = (2 * kWindowRadius + 1) * (2 * kWindowRadius + 1);
/// Other flows are taken from these distances in eight directions.
constexpr int kDonorDistances[] = {2, 6};
/// A pixel whose colour differs by this much from the window's centre, in units of Lab, counts half.
constexpr float kHalfLikeness = 6.f;
/// A difference between the frames costs from 0 to 1, and half at this many units of Lab.
constexpr float kHalfDifference = 3.f;
/// The costs of a spot that another surface explains, of a neighbour with another flow, and of any change.
constexpr float kTakenCost = 0.3f, kDissentCost = 0.3f, kChangeCost = 0.05f;
/// A surface explains a spot if its colour error there is below this, in units of Lab.
constexpr float kExplained = 1.5f;
/// A pixel looks for a rival flow above this colour error. The rival's must be below that share of it, and
/// that error.
constexpr float kUnexplained = 9.f, kRivalShare = 0.15f, kRivalError = 2.f;
/// Flows that differ by more than this, in pixels, belong to different surfaces.
constexpr float kSurfaceStep = 0.7f;

/// L, a, b and the gradient of L of each pixel in one vector, with a replicated border for the windows.
class Appearance
{
public:
    static constexpr int kLength = 8;

    explicit Appearance(const Mat3w& lab)
        : padded(lab.rows + 2 * kWindowRadius + 1, (lab.cols + 2 * kWindowRadius + 1) * kLength)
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

/// The sum of the differences in units of Lab, with weights in sixteenths.
float weightedDistance(const v_uint16x8& a, const v_uint16x8& b, const v_int16x8& weights)
{
    return static_cast<float>(v_reduce_sum(v_dotprod(v_reinterpret_as_s16(v_absdiff(a, b)), weights))) *
           (1.f / (16 * kLabUnit));
}

/// For each spot of the second frame, the flow of the surface that explains it, or NaN. It has a border of
/// kWindowRadius.
Mat2f explainingFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow)
{
    const Landings landings(flow, colourErrors(first, second, flow));
    Mat2f flows(flow.size() + Size(2 * kWindowRadius, 2 * kWindowRadius), Vec2f::all(NAN));
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
            if (const int owner = landings.owners(y, x); owner >= 0 && landings.errors(owner) < kExplained)
                flows(y + kWindowRadius, x + kWindowRadius) = flow(owner);
    });
    return flows;
}

/// For each pixel that its flow explains badly, no motion or its suggestion, if that explains it far better.
/// NaN elsewhere.
Mat2f rivalFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow, const Mat2f& taken,
                 const Field& suggestions)
{
    Mat2f rivals(flow.size(), Vec2f::all(NAN));
    const auto isFree = [&](Point pixel, const Vec2f& shift) {
        return staysInFrame(pixel, shift, flow.size()) &&
               std::isnan(
                   taken(targetPixel(pixel, shift, flow.size()) + Point(kWindowRadius, kWindowRadius))[0]);
    };
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
        {
            const float own = colourError(first, second, {x, y}, flow(y, x));
            // No flow explains a pixel that leaves the frame or goes behind another surface.
            if (own < kUnexplained || !isFree({x, y}, flow(y, x)))
                continue;
            float least = std::min(own * kRivalShare, kRivalError);
            const auto consider = [&](const Vec2f& rival) {
                // A hidden pixel finds a look-alike too, on a spot that belongs to another.
                if (!isFree({x, y}, rival))
                    return;
                if (const float error = colourError(first, second, {x, y}, rival); error < least)
                {
                    least = error;
                    rivals(y, x) = rival;
                }
            };
            consider({});
            if (!suggestions.flow.empty())
                consider(suggestions.flow(suggestions.nearestSample(Point(x, y))));
        }
    });
    return rivals;
}

/// The choice of one pixel after another, against the flow as it was before the round.
class FlowChoice
{
public:
    FlowChoice(const Appearance& first_, const Appearance& second_, const Mat2f& flow_, const Mat2f& taken_,
               const Mat2f& rivals_)
        : first(first_), second(second_), flow(flow_), taken(taken_), rivals(rivals_)
    {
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
        if (squaredGap(rivals(pixel), flow(pixel)) > 1)
            candidates[candidateCount++] = rivals(pixel);
        for (const int distance : kDonorDistances)
        {
            const float least = 0.4f + 0.1f * static_cast<float>(distance);
            const int left = std::max(pixel.x - distance, 0),
                      right = std::min(pixel.x + distance, flow.cols - 1);
            const Vec2f *above = flow[std::max(pixel.y - distance, 0)], *row = flow[pixel.y],
                        *below = flow[std::min(pixel.y + distance, flow.rows - 1)];
            for (const Vec2f* donor : {row + left, row + right, above + pixel.x, below + pixel.x,
                                       above + left, above + right, below + left, below + right})
            {
                int known = 0;
                while (known < candidateCount && squaredGap(candidates[known], *donor) > least * least)
                    ++known;
                if (known == candidateCount)
                    candidates[candidateCount++] = *donor;
            }
        }
    }

    void gatherWindow(Point pixel)
    {
        const ushort* centre = first.at(pixel);
        const v_int16x8 colourWeights(16, 32, 32, 0, 0, 0, 0, 0);
        const Rect area = Rect(-kWindowRadius, -kWindowRadius, 2 * kWindowRadius + 1, 2 * kWindowRadius + 1) &
                          Rect(-pixel, flow.size());
        memberCount = 0;
        totalWeight = 0;
        for (int y = area.y; y < area.br().y; ++y)
            for (int x = area.x; x < area.br().x; ++x)
            {
                const ptrdiff_t offset = first.offset({x, y});
                const float unlike =
                    weightedDistance(v_load(centre), v_load(centre + offset), colourWeights) *
                    (1 / kHalfLikeness);
                const float weight = 1 / (1 + unlike * unlike);
                members[memberCount++] = {offset, y * taken.cols + x, flow(pixel.y + y, pixel.x + x), weight};
                totalWeight += weight;
            }
    }

    /// `sum` plus the window's cost, or a value of at least `limit` as soon as that is reached.
    float cost(Point pixel, Vec2f candidate, float sum, float limit) const
    {
        constexpr float kStepSquared = kSurfaceStep * kSurfaceStep;
        for (int i = 0; i < memberCount; ++i)
            sum += members[i].weight * (kDissentCost / kStepSquared) *
                   std::min(kStepSquared, squaredGap(members[i].flow, candidate));
        if (sum >= limit || !staysInFrame(pixel, candidate, flow.size()))
            return sum + totalWeight;

        const float x = std::clamp(static_cast<float>(pixel.x) + candidate[0], 0.f,
                                   static_cast<float>(flow.cols - 1)),
                    y = std::clamp(static_cast<float>(pixel.y) + candidate[1], 0.f,
                                   static_cast<float>(flow.rows - 1));
        const Point corner(static_cast<int>(x), static_cast<int>(y));
        const float fx = x - static_cast<float>(corner.x), fy = y - static_cast<float>(corner.y);
        const auto share = [](float value) { return v_setall_u16(static_cast<ushort>(value * 65535)); };
        const v_uint16x8 shares[] = {share((1 - fx) * (1 - fy)), share(fx * (1 - fy)), share((1 - fx) * fy),
                                     share(fx * fy)};
        const v_int16x8 weights(12, 32, 32, 16, 16, 0, 0, 0);
        const ptrdiff_t right = second.offset({1, 0}), down = second.offset({0, 1});
        const ushort *source = first.at(pixel), *target = second.at(corner);
        const Vec2f* owners =
            &taken(targetPixel(pixel, candidate, flow.size()) + Point(kWindowRadius, kWindowRadius));
        for (int i = 0; i < memberCount && sum < limit; ++i)
        {
            const Member& member = members[i];
            const ushort* at = target + member.offset;
            const v_uint16x8 seen =
                v_add(v_add(v_mul_hi(v_load(at), shares[0]), v_mul_hi(v_load(at + right), shares[1])),
                      v_add(v_mul_hi(v_load(at + down), shares[2]),
                            v_mul_hi(v_load(at + down + right), shares[3])));
            const float difference = weightedDistance(v_load(source + member.offset), seen, weights);
            const auto isTaken =
                static_cast<float>(squaredGap(owners[member.spot], candidate) > kStepSquared);
            sum += member.weight *
                   std::min(1.f, difference / (difference + kHalfDifference) + isTaken * kTakenCost);
        }
        return sum;
    }

    static float squaredGap(const Vec2f& a, const Vec2f& b)
    {
        return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]);
    }

    struct Member
    {
        /// From the window's centre, in the appearances and in `taken`.
        ptrdiff_t offset;
        int spot;
        Vec2f flow;
        float weight;
    };

    const Appearance &first, &second;
    const Mat2f &flow, &taken, &rivals;
    std::array<Vec2f, 2 + 8 * std::size(kDonorDistances)> candidates;
    std::array<Member, kWindowArea> members{};
    int candidateCount = 0, memberCount = 0;
    float totalWeight = 0;
};

} // namespace

void settleBoundaries(const Mat3w& first, const Mat3w& second, Mat2f& flow,
                      const std::optional<Field>& suggestions)
{
    constexpr int kRounds = 3;
    const Appearance firstLook(first), secondLook(second);
    const LabSampler firstColours(first), secondColours(second);
    const Mat2f taken = explainingFlows(firstColours, secondColours, flow),
                rivals = suggestions ? rivalFlows(firstColours, secondColours, flow, taken, *suggestions)
                                     : Mat2f(flow.size(), Vec2f::all(NAN));
    // After the first round, only the pixels whose window has changed choose again.
    Mat1b unsettled(flow.size(), 1);
    for (int round = 0; round < kRounds; ++round)
    {
        const Mat2f before = flow.clone();
        parallelForBands(flow.rows, 4, [&](Range rows) {
            FlowChoice choice(firstLook, secondLook, before, taken, rivals);
            for (int y = rows.start; y < rows.end; ++y)
                for (int x = 0; x < flow.cols; ++x)
                    if (unsettled(y, x))
                    {
                        flow(y, x) = choice.bestFlow({x, y});
                        unsettled(y, x) = flow(y, x) != before(y, x);
                    }
        });
        dilate(unsettled, unsettled, Mat(), Point(-1, -1), kWindowRadius);
    }
}

} // namespace cv::flowfields
