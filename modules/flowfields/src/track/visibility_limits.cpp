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

Point cellReachedBy(Point at, const Mat2f& flow)
{
    const Point target = targetPixel(at, flow(at), flow.size());
    return {target.x / 2, target.y / 2};
}

/// For each cell of the frame, the flow of the best confirmed pixel that lands on it, and that confidence.
Mat3f bestClaims(const Places& places, const Mat1f& confirmed, const BufferPool& pool)
{
    constexpr float kLeastChance = 0.3f;
    const Size size = confirmed.size();
    Mat3f claims = pool.take<Vec3f>(gridSize(size, 2));
    claims = Vec3f();
    // Every second pixel is enough to reach each cell.
    for (Point at; at.y < size.height; ++at.y)
        for (at.x = at.y % 2; at.x < size.width; at.x += 2)
            if (Vec3f& claim = claims(cellReachedBy(at, places.flow));
                confirmed(at) > claim[2] && places.chance(at) > kLeastChance &&
                staysInFrame(at, places.flow(at), size))
                claim = {places.flow(at)[0], places.flow(at)[1], confirmed(at)};
    return claims;
}

} // namespace

void limitChances(Contender& chosen, const Colours& reference, const Mat1f& confirmed,
                  const MissingData& missing, const BufferPool& pool)
{
    constexpr float kOtherFlow = 4, kClearLead = 0.3f, kDoubt = 0.05f;
    Places& places = chosen.places;
    const Mat1f detail = shareOfDetail(chosen.seen, reference, pool);
    const Mat3f claims = bestClaims(places, confirmed, pool);
    forEachPixel(confirmed.size(), [&](Point at) {
        const Vec3f& claim = claims(cellReachedBy(at, places.flow));
        const Vec2f apart = Vec2f(claim.val) - places.flow(at);
        if (claim[2] > confirmed(at) + kClearLead && apart.dot(apart) > kOtherFlow * kOtherFlow)
            places.chance(at) *= (confirmed(at) + kDoubt) / (claim[2] + kDoubt);
        places.chance(at) *=
            hasDataAtBothEnds(at, places.flow(at), confirmed.size(), missing) ? detail(at) : 0;
    });
}

} // namespace cv::flowfields
