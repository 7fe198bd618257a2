// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "expectation.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {

Expectation::Expectation(const Visit& last, const Step& step, const History& history,
                         const Surfaces& surfaces, const Frame& reference)
    : chained(continued(last, step, last.number + 1, reference)),
      stepConfidence(static_cast<float>(mean(step.confidence)[0]))
{
    // A step with a lower mean confidence leads to another scene, and says nothing of any motion.
    constexpr float kConfidenceOfACut = 0.08f;
    const bool isCut = stepConfidence < kConfidenceOfACut;
    const Size size = reference.size();
    const BufferPool& pool = reference.pool();
    const Mat1f probability = mapOfPixels(size, pool, [&](Point at) {
        return std::min(last.positions.probability(at), chained.confidence(at));
    });
    const AffineFlow next =
        isCut ? history.overall : overallFlowOf(chained.flow, probability, history.overall);
    withInertia = mapOfPixels(
        size, pool, [&](Point at) { return flowAt(next, at) + history.ownFlow(at) + history.ownMotion(at); });
    withSurface = sumWith(next - history.overall, last.positions.flow, pool);
    if (!isCut)
    {
        const Mat2f motion = mapOfPixels(size, pool, [&](Point at) {
            return probability(at) > 0.05f ? chained.flow(at) - withSurface(at) : history.ownMotion(at);
        });
        // A pixel that suddenly runs off may be dragged, and says less of its surface.
        withSurface +=
            surfaces.fitted(motion, mapOfPixels(size, pool, [&](Point at) {
                                const Vec2f surprise = chained.flow(at) - withInertia(at);
                                return probability(at) / (1 + std::sqrt(surprise.dot(surprise)) / 4);
                            }));
    }
    company = surfaces.meanOf(mapOfPixels(gridSize(size, 2), pool, [&](Point cell) {
        const Vec2f apart = chained.flow(2 * cell) - withSurface(2 * cell);
        return probability(2 * cell) / (1 + apart.dot(apart));
    }));
    claims = UniquenessCheck(chained.flow, probability, history.confirmed, pool);
}

} // namespace cv::flowfields
