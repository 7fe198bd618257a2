// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "history.hpp"

#include "../common/pixel_maps.hpp"

namespace cv::flowfields {

History::History(const Frame& first)
    : unseenFor(first.size(), 0.f), confirmed(first.size(), 1.f), ownFlow(first.size(), Vec2f()),
      ownMotion(first.size(), Vec2f())
{
    const SampledFrame sampled(first);
    reference = sampled.pulledBack(ownFlow, first.pool());
    lately = sampled.pulledBack(ownFlow, first.pool());
}

void History::add(const Positions& before, const Positions& now, const Colours& seen,
                  const AffineFlow& overallNow)
{
    const AffineFlow change = overallNow - overall;
    overall = overallNow;
    const auto sureness = [](float share) { return share * share * share * share; };
    forEachPixel(now.flow.size(), [&](Point at) {
        const float probability = now.probability(at);
        unseenFor(at) = std::min(unseenFor(at) + 1, 24.f) * (1 - probability);
        ownFlow(at) += ownMotion(at);
        ownFlow(at) += (now.flow(at) - flowAt(overall, at) - ownFlow(at)) * sureness(probability);
        const Vec2f motion = now.flow(at) - before.flow(at) - flowAt(change, at);
        const float ofMotion = 0.7f * sureness(std::min(probability, before.probability(at)));
        ownMotion(at) = motion * ofMotion + ownMotion(at) * std::min(1 - ofMotion, 0.93f);
        for (int plane = 0; plane < 3; ++plane)
        {
            float& colour = lately.row(at.y, plane)[at.x];
            colour += (seen.row(at.y, plane)[at.x] - colour) * (0.6f * probability * probability);
        }
        if (at.x == 0)
            lately.row(at.y, 1)[-1] = lately.row(at.y, 1)[0];
    });
}

} // namespace cv::flowfields
