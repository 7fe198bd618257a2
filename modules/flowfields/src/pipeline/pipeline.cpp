// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "pipeline.hpp"

#include "../align/aligned_frame.hpp"
#include "../common/parallel.hpp"
#include "../features/contrast.hpp"
#include "../filter/gaps.hpp"
#include "../judge/confidence.hpp"
#include "../judge/detail.hpp"
#include "../judge/refill.hpp"
#include "../judge/verdict.hpp"
#include "resolution.hpp"

namespace cv::flowfields {
namespace {

LevelInput workingInput(const FramePair& frames, const Mat2f& hints, const Mat1f& edgeMap,
                        const Options& options)
{
    return LevelInput{options.stretchContrast ? withFullContrast(frames) : frames, hints, edgeMap, {}}.shrunk(
        options.pyramidLevel);
}

struct RatedFlow
{
    Mat2f flow;
    Mat1f confidence;
};

/// From 0 to 1: how far the frames show the same scene at all. The judge has learned from related frames
/// alone, and where nothing matches it trusts the dominant motion.
double relatedness(const LevelFlows& levels, int cellSize)
{
    constexpr double kClearCoverage = 0.15;
    // The coarser levels have so few cells that a chance region covers many of them.
    double coverage = 0;
    for (size_t i = 0; i < std::min<size_t>(levels.size(), 2); ++i)
        coverage =
            std::max(coverage, coverageOf(levels[i].matching.matches, levels[i].flow.size(), cellSize));
    return std::min(coverage / kClearCoverage, 1.);
}

/// One flow from those of the levels.
RatedFlow verdictOn(const LevelFlows& levels, const Mat1f& edgeMap, bool wantsConfidence,
                    const Options& options)
{
    const LevelFlow& finest = levels[0];
    const auto rankOf = [&](const Mat2f& flow) {
        return flowConfidence(finest.first.lab, finest.second.lab, flow, finest.matching.field,
                              finest.matching.valid);
    };
    if (!options.useLevels)
        return {finest.flow, wantsConfidence ? rankOf(finest.flow) : Mat1f()};
    const Candidates candidates = candidatesOf(levels, options);
    const Planes scores = scoresOf(cluesOf(candidates));
    RatedFlow verdict{blendedFlow(candidates.flows, scores), chanceOfBeingRight(scores, finest.flow.size())};
    refillDoubtfulFlow(finest.first.lab, edgeMap, verdict.confidence, verdict.flow);
    restoreStillDetail(finest.first.lab, finest.second.lab, finest.flow, verdict.flow);
    if (!wantsConfidence)
        return {verdict.flow, {}};
    // Most chances are near 1, where they say little about errors below 3 px.
    constexpr double kRankShare = 0.1;
    multiply(verdict.confidence, (1 - kRankShare) + kRankShare * rankOf(verdict.flow), verdict.confidence);
    // A little remains, so that the pixels are still ranked.
    verdict.confidence *= std::max(relatedness(levels, options.sparsify.cellSize), 0.02);
    return verdict;
}

void clearWhereLeaving(const Mat2f& flow, Mat1f& confidence)
{
    parallelFor(confidence.rows, [&](int y) {
        for (int x = 0; x < confidence.cols; ++x)
            if (!staysInFrame({x, y}, flow(y, x), flow.size()))
                confidence(y, x) = 0;
    });
}

} // namespace

Field computeField(const FramePair& frames, const Mat2f& hints, const Options& options, FeatureCache& cache)
{
    const LevelInput input = workingInput(frames, hints, {}, options);
    return WorkingResolution(frames.first.size(), options.pyramidLevel)
        .enlargeField(searchPair(describePair(input.frames, options, cache), 0, options, input.hints)[0]);
}

Matching computeMatching(const FramePair& frames, const Mat2f& hints, const Options& options,
                         FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    const LevelInput input = workingInput(frames, hints, {}, options);
    const Matching result = matchPair(describePair(input.frames, options, cache), options, input.hints);
    return {resolution.enlargeField(result.field), result.valid, resolution.enlargeMatches(result.matches)};
}

Alignment prepareFlow(const FramePair& frames, const Mat2f& hints, const Options& options)
{
    const LevelInput input = workingInput(frames, hints, options.interpolation.edgeMap, options);
    return options.alignFrames ? alignFrames(input, options) : Alignment{input, {}, {}};
}

DenseFlow computeFlow(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                      FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    const Alignment alignment = prepareFlow(frames, hints, options);
    const std::optional<Matx33d>& motion = alignment.motion;
    LevelFlows levels = flowsOfLevels(alignment, options, cache);

    DenseFlow result;
    const auto [flow, confidence] = verdictOn(levels, alignment.input.edgeMap, extras.confidence, options);
    result.forward = resolution.enlargeFlow(motion ? forwardThrough(*motion, flow) : flow);
    if (extras.confidence)
    {
        result.confidence = resolution.enlargeImage(confidence);
        clearWhereLeaving(result.forward, result.confidence);
    }
    if (extras.backward)
    {
        for (int level = 0; level < static_cast<int>(levels.size()); ++level)
            levels[level] = reversedLevel(levels[level], optionsOfLevel(options, level));
        const Mat2f backward = verdictOn(levels, {}, false, options).flow;
        result.backward = resolution.enlargeFlow(motion ? backwardThrough(*motion, backward) : backward);
    }
    return result;
}

} // namespace cv::flowfields
