// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "candidate.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

float scoreOf(const CandidateFlow& candidate, Point at)
{
    // These keep a lucky mismatch of 0, or a confidence of 0, from deciding alone.
    constexpr float kLeastMismatch = 5, kLeastConfidence = 0.05f;
    const float mismatch = candidate.mismatch(at) + kLeastMismatch;
    return (candidate.confidence(at) + kLeastConfidence) / (mismatch * mismatch);
}

} // namespace

void fuseCandidates(CandidateFlow& own, const CandidateFlow& fresh)
{
    constexpr float kScoreThatFreshNeeds = 0.5f;
    forEachPixel(own.flow.size(), [&](Point at) {
        const float ownScore = scoreOf(own, at), freshScore = scoreOf(fresh, at);
        const Vec2f apart = fresh.flow(at) - own.flow(at);
        const float share = apart.dot(apart) < 1
                                ? freshScore / (ownScore + freshScore)
                                : static_cast<float>(freshScore > kScoreThatFreshNeeds * ownScore);
        own.flow(at) += apart * share;
        own.seen(at) += (fresh.seen(at) - own.seen(at)) * share;
        own.confidence(at) += (fresh.confidence(at) - own.confidence(at)) * share;
        own.mismatch(at) += (fresh.mismatch(at) - own.mismatch(at)) * share;
    });
}

float noiseOf(const CandidateFlow& candidate, const Mat1f& expectedVisibility, float lastNoise)
{
    constexpr int kStep = 5;
    constexpr float kLeastNoise = 10, kFastestGrowth = 1.5f;
    std::vector<float> mismatches;
    for (int y = 0; y < candidate.mismatch.rows; y += kStep)
        for (int x = 0; x < candidate.mismatch.cols; x += kStep)
            if (expectedVisibility(y, x) > 0.5f)
                mismatches.push_back(candidate.mismatch(y, x));
    // Fewer than a twentieth of the pixels may all be mistakes.
    if (mismatches.size() <= candidate.mismatch.total() / (size_t(20) * kStep * kStep))
        return lastNoise > 0 ? lastNoise : kLeastNoise;
    const auto lowerThird = mismatches.begin() + static_cast<ptrdiff_t>(mismatches.size() / 3);
    std::nth_element(mismatches.begin(), lowerThird, mismatches.end());
    return std::min(kLeastNoise + *lowerThird, lastNoise > 0 ? kFastestGrowth * lastNoise : FLT_MAX);
}

Mat1f visibilityOf(const CandidateFlow& candidate, const LitLook& lit, float noise,
                   const MissingData& missing, bool isConfidenceAChance, const BufferPool& pool)
{
    // A visible pixel's mismatch comes from noise, and from small errors of the flow where there is contrast.
    constexpr float kToleratedNoise = 4, kStrongestProof = 9;
    const auto oddsOf = [=](float confidence) {
        return isConfidenceAChance ? (confidence + 0.002f) / (1.02f - confidence) : 100 * confidence;
    };
    const Size size = candidate.flow.size();
    return mapOfPixels(size, pool, [&](Point at) {
        if (!hasDataAtBothEnds(at, candidate.flow(at), size, missing))
            return 0.f;
        const float misfit = candidate.mismatch(at) / (kToleratedNoise * noise + lit.contrast(at)),
                    odds = oddsOf(candidate.confidence(at));
        // Colours that agree prove little where there is no contrast.
        const float proof = kStrongestProof * lit.contrast(at) / (lit.contrast(at) + noise);
        return odds / (odds + misfit * misfit + 1 / (1 + proof));
    });
}

} // namespace cv::flowfields
