// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "judgement.hpp"

#include "../align/global_motion.hpp"
#include "../common/parallel.hpp"
#include "../judge/confidence.hpp"
#include "../judge/detail.hpp"
#include "../judge/refill.hpp"
#include "../judge/still_world.hpp"
#include "../judge/verdict.hpp"
#include "resolution.hpp"

#include <opencv2/core/utils/trace.hpp>

namespace cv::flowfields {

Candidates candidatesOf(const LevelFlows& levels, const Options& options)
{
    const LevelFlow& finest = levels[0];
    const Size size = finest.flow.size();
    const int coarsest = static_cast<int>(levels.size()) - 1;
    Candidates candidates{finest.first.lab, finest.second.lab, {}, {}, {}};
    for (int i = 0; i < kLevels; ++i)
    {
        const int level = std::min(i, coarsest);
        const WorkingResolution resolution(size, level);
        candidates.flows[i] = resolution.enlargeFlow(levels[level].flow);
        candidates.matches[i] = resolution.enlargeMatches(levels[level].matching.matches);
    }
    candidates.flows[kFluidFlow] = options.refinement.iterations > 0
                                       ? refinedAsFluid(finest.first.lab, finest.second.lab, finest.flow)
                                       : finest.flow;
    // The finest level's matches are the first to fail.
    const Matches& sturdy =
        candidates.matches[candidates.matches[1].size() >= 2 * candidates.matches[2].size() ? 1 : 2];
    Matx33d dominant;
    Matches agreed;
    sideBySide({[&] { dominant = dominantMotion(sturdy, size, 1.5); },
                [&] {
                    agreed = agreedMatches(candidates);
                    candidates.lines = EpipolarGeometry(agreed);
                }});
    candidates.flows[kDominantFlow] = flowOfMotion(dominant, size);
    const int level = std::min(1, coarsest);
    candidates.flows[kStillWorldFlow] =
        WorkingResolution(size, level)
            .enlargeFlow(flowOfStillWorld(levels[level].first.lab, 1 << level, agreed, candidates.lines));
    return candidates;
}

RatedFlow verdictOn(const LevelFlows& levels, const Mat1f& edgeMap, bool wantsConfidence,
                    const Options& options)
{
    CV_TRACE_FUNCTION();
    const LevelFlow& finest = levels[0];
    const Mat3w &first = finest.first.lab, &second = finest.second.lab;
    const auto rankOf = [&](const Mat2f& flow) {
        return flowConfidence(first, second, flow, finest.matching.field, finest.matching.valid);
    };
    if (!options.useLevels)
        return {finest.flow, wantsConfidence ? rankOf(finest.flow) : Mat1f()};
    const Candidates candidates = candidatesOf(levels, options);
    const Planes scores = scoresOf(cluesOf(candidates));
    Mat2f flow = blendedFlow(candidates.flows, scores);
    const Mat1f chance = chanceOfBeingRight(scores, flow.size());
    refillDoubtfulFlow(first, edgeMap, chance, flow);
    restoreStillDetail(first, second, finest.flow, flow);
    return {flow, wantsConfidence ? rankedChance(chance, scores, rankOf(flow)) : Mat1f()};
}

} // namespace cv::flowfields
