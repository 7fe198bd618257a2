// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "visibility_limits.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {
namespace {

/// It is 1, unless nearly all of the reference's contrast is gone around the pixel.
Mat1f shareOfDetail(const Colours& seen, const Colours& reference, const BufferPool& pool)
{
    constexpr float kLeastContrast = 0.1f, kRounding = 0.02f;
    constexpr int kBlock = 16;
    Mat2f steps = meansOfBlocks(gridSize(seen.size(), 2), kBlock / 2, [&](Point cell) {
        const auto stepIn = [at = 2 * cell](const Colours& colours) {
            const float* green = colours.row(at.y, 1) + at.x;
            return std::abs(*green - green[-1]) +
                   std::abs(*green - colours.row(std::max(at.y - 1, 0), 1)[at.x]);
        };
        return Vec2f(stepIn(seen), stepIn(reference));
    });
    GaussianBlur(steps, steps, Size(), 1);
    const Mat1f shares = mapOfPixels(steps.size(), pool, [&](Point at) {
        return std::min((steps(at)[0] + kRounding) / (kLeastContrast * steps(at)[1] + kRounding), 1.f);
    });
    return atPixels(shares, kBlock, seen.size(), pool);
}

} // namespace

void limitProbabilities(ScoredCandidate& chosen, const History& history, const Mat1f& lastProbability,
                        const MissingData& missing, const BufferPool& pool)
{
    Positions& positions = chosen.positions;
    const Mat1f detail = shareOfDetail(chosen.seen, history.reference, pool);
    // There is no limit once a hundredth of the reference is confirmed.
    const auto largestRise = static_cast<float>(100 * mean(history.confirmed)[0]);
    forEachPixel(detail.size(), [&](Point at) {
        positions.probability(at) = std::min(positions.probability(at), lastProbability(at) + largestRise);
        positions.probability(at) *=
            hasDataAtBothEnds(at, positions.flow(at), detail.size(), missing) ? detail(at) : 0;
    });
}

} // namespace cv::flowfields
