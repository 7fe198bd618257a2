// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "match_kernel.simd.hpp"

#include "cell_matcher.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

void takeBetterMatchesReference(const CellRow& cells, const CandidateRow* candidates, int candidateCount,
                                const BestRow& best)
{
    for (int i = 0; i < cells.count; ++i)
    {
        const Point pixel(2 * i, cells.y);
        Point flow(best.u[i], best.v[i]);
        for (const CandidateRow* c = candidates; c < candidates + candidateCount; ++c)
        {
            const Point target(std::clamp(pixel.x + c->u[i] + c->stepU[i], 0, cells.width - 1),
                               std::clamp(pixel.y + c->v[i] + c->stepV[i], 0, cells.height - 1));
            const uint8_t *own = cells.own + static_cast<ptrdiff_t>(pixel.x) * kCompactLength,
                          *other =
                              cells.other +
                              (static_cast<ptrdiff_t>(target.y) * cells.stride + target.x) * kCompactLength;
            int cost = 0;
            for (int k = 0; k < kCompactLength; ++k)
                cost += std::abs(own[k] - other[k]);
            const auto lengthOf = [](Point step) { return std::abs(step.x) + std::abs(step.y); };
            const bool mayBeTwin =
                best.cost[i] < kGoodCost && lengthOf(target - pixel) > 2 * lengthOf(flow) + kFarSlack;
            if (cost + (mayBeTwin ? kFarMargin : 0) < best.cost[i])
            {
                best.cost[i] = cost;
                flow = target - pixel;
            }
        }
        best.u[i] = flow.x;
        best.v[i] = flow.y;
    }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(MatchKernel, takeBetterMatches)

} // namespace cv::flowfields
