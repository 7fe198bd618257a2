// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "visibility.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

/// A probability above a half casts no doubt on another.
float boundBy(float probability)
{
    return std::min(2 * probability, 1.f);
}

/// `measure` turns the slopes of two images into two values. This is the ratio of their means within about
/// `block` pixels, from 0 to 1.
template <typename Measure>
Mat1f shareOfSlopes(const Colours& first, const Colours& second, int block, const BufferPool& pool,
                    const Measure& measure)
{
    const Size size = first.size();
    Mat2f sums = meansOfBlocks(gridSize(size, 2), block / 2, [&](Point cell) {
        const auto slopeIn = [at = 2 * cell](const Colours& colours) {
            const float* green = colours.row(at.y, 1) + at.x;
            return Vec2f(*green - green[-1], *green - colours.row(std::max(at.y - 1, 0), 1)[at.x]);
        };
        return measure(slopeIn(first), slopeIn(second));
    });
    GaussianBlur(sums, sums, Size(), 1);
    return atPixels(
        mapOfPixels(sums.size(), pool,
                    [&](Point at) { return std::clamp(sums(at)[0] / (sums(at)[1] + 1e-6f), 0.f, 1.f); }),
        block, size, pool);
}

/// Two blank frames agree everywhere, and vouch for nothing. This is 1, unless nearly all of the reference's
/// contrast is gone around the pixel.
Mat1f shareOfDetail(const Colours& seen, const Colours& reference, const BufferPool& pool)
{
    return shareOfSlopes(seen, reference, 16, pool, [](const Vec2f& a, const Vec2f& b) {
        constexpr float kLeastContrast = 0.1f, kRounding = 0.02f;
        return Vec2f(std::abs(a[0]) + std::abs(a[1]) + kRounding,
                     kLeastContrast * (std::abs(b[0]) + std::abs(b[1])) + kRounding);
    });
}

/// From 0 to 1: how alike the details of two images are. Two plain places are alike.
Mat1f likenessOf(const Colours& seen, const Colours& earlier, const BufferPool& pool)
{
    return shareOfSlopes(seen, earlier, 4, pool, [](const Vec2f& a, const Vec2f& b) {
        constexpr float kNoiseOfSlopes = 8;
        return Vec2f(2 * a.dot(b) + kNoiseOfSlopes, a.dot(a) + b.dot(b) + kNoiseOfSlopes);
    });
}

/// How surely a flow says that the pixel is at its chosen place.
float evidenceOf(const TrackCandidate& flow, const Positions& chosen, Point at)
{
    constexpr float kNearPixels = 3;
    const Vec2f apart = (flow.flow(at) - chosen.flow(at)) / kNearPixels;
    return flow.confidence(at) / (1 + apart.dot(apart));
}

/// The selector is slow to believe in a pixel that has been hidden. It is overruled as far as all flows over
/// gaps are sure of the place, and the details there are alike.
float probabilityOfPlace(Point at, const std::vector<TrackCandidate>& overGaps, const Positions& chosen,
                         float likeness)
{
    float agreed = likeness;
    for (const TrackCandidate& flow : overGaps)
        agreed *= evidenceOf(flow, chosen, at);
    return std::max(chosen.probability(at), agreed);
}

/// How surely a pixel is shown once the flows over gaps have had their say. Such a flow is often half sure of
/// a surface that has been covered, so the more surely hidden and the more changed the pixel is, the surer
/// the flow must be. A flow from the reference is checked against the reference's details: those of late may
/// be a neighbour's that has wrongly come back, and the mistake would spread.
float restored(float shown, Point at, const std::vector<TrackCandidate>& overGaps,
               const ScoredCandidate& chosen, const History& history, float likeness,
               float likenessToReference)
{
    // In the sum of the levels of three colours.
    constexpr float kOtherColour = 40;
    const auto change =
        static_cast<float>(norm(colourAt(chosen.seen, at) - colourAt(history.lately, at), NORM_L1));
    const float needed = 0.92f + 0.25f * std::min(change / kOtherColour, 1.f) - 0.4f * shown;
    for (const TrackCandidate& flow : overGaps)
        if (const float evidence = evidenceOf(flow, chosen.positions, at);
            evidence > needed - 0.7f * (flow.isFromReference ? likenessToReference : likeness))
            shown = std::max(shown, std::min(flow.shownAtStart(at), evidence));
    return shown;
}

} // namespace

Mat1f shownByChain(const TrackCandidate& chained, const Positions& chosen, const BufferPool& pool)
{
    return mapOfPixels(chosen.flow.size(), pool, [&](Point at) {
        // A pixel that is more likely hidden soon counts as surely so, before it takes on the appearance of
        // what covers it.
        const float before = chained.shownAtStart(at);
        return std::min(
            {before * boundBy(before), boundBy(chained.confidence(at)), boundBy(chosen.probability(at))});
    });
}

Mat1f settleVisibility(const std::vector<TrackCandidate>& overGaps, const History& history,
                       const MissingData& missing, ScoredCandidate& chosen, Mat1f& shown,
                       const BufferPool& pool)
{
    const Mat1f detail = shareOfDetail(chosen.seen, history.reference, pool),
                likeness = likenessOf(chosen.seen, history.lately, pool),
                likenessToReference = likenessOf(chosen.seen, history.reference, pool);
    Positions& positions = chosen.positions;
    return mapOfPixels(shown.size(), pool, [&](Point at) {
        if (shown(at) < 1)
            shown(at) =
                restored(shown(at), at, overGaps, chosen, history, likeness(at), likenessToReference(at));
        const float resemblance = detail(at) * std::min(0.3f + 2 * likeness(at), 1.f),
                    own = hasDataAtBothEnds(at, positions.flow(at), shown.size(), missing)
                              ? probabilityOfPlace(at, overGaps, positions, likeness(at)) * resemblance
                              : 0;
        shown(at) = std::min(shown(at), boundBy(own));
        positions.probability(at) = std::min(own, boundBy(shown(at)));
        return std::min((own + shown(at)) / 2, boundBy(shown(at)));
    });
}

} // namespace cv::flowfields
