// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "pipeline.hpp"

#include "../common/parallel.hpp"
#include "../frame/contrast.hpp"
#include "../frame/resolution.hpp"
#include "../paper/confidence.hpp"
#include "../paper/filter/known.hpp"
#include "../paper/paper_flow.hpp"
#include "aligned_frame.hpp"
#include "alignment.hpp"
#include "cascade_call.hpp"
#include "holes.hpp"

namespace cv::flowfields {
namespace {

WorkingPair workingInput(const FramePair& frames, const Mat2f& hints, const Mat1f& edgeMap,
                         const Options& options)
{
    return WorkingPair{options.stretchContrast ? withFullContrast(frames) : frames, hints, edgeMap, {}}
        .shrunk(options.pyramidLevel);
}

void clearWhereUnseen(const Mat2f& flow, const MissingData& missing, Mat1f& confidence)
{
    parallelFor(confidence.rows, [&](int y) {
        for (int x = 0; x < confidence.cols; ++x)
            if (!hasDataAtBothEnds({x, y}, flow(y, x), flow.size(), missing))
                confidence(y, x) = 0;
    });
}

/// The way of the paper: matches, which are interpolated and refined.
DenseFlow flowByMatches(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                        Workspace& workspace)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    const Alignment alignment = alignedIfAsked(
        workingInput(frames, hints, options.interpolation.edgeMap, options), options, workspace.buffers);
    const std::optional<Matx33d>& motion = alignment.motion;
    const PaperFlow found = flowByPaperStages(alignment.input, options, workspace.features);

    DenseFlow result;
    result.forward = resolution.enlargeFlow(motion ? forwardThrough(*motion, found.flow) : found.flow);
    if (extras.confidence)
        result.confidence = resolution.enlargeImage(flowConfidence(
            found.first.lab, found.second.lab, found.flow, found.matching.field, found.matching.valid));
    if (extras.backward)
    {
        const Mat2f backward = backwardFlowOf(found, options);
        result.backward = resolution.enlargeFlow(motion ? backwardThrough(*motion, backward) : backward);
    }
    return result;
}

} // namespace

Field computeField(const FramePair& frames, const Mat2f& hints, const Options& options, FeatureCache& cache)
{
    const WorkingPair input = workingInput(frames, hints, {}, options);
    return WorkingResolution(frames.first.size(), options.pyramidLevel)
        .enlargeField(searchPair(describePair(input.frames, options, cache), 0, options, input.hints)[0]);
}

Matching computeMatching(const FramePair& frames, const Mat2f& hints, const Options& options,
                         FeatureCache& cache)
{
    const WorkingResolution resolution(frames.first.size(), options.pyramidLevel);
    const WorkingPair input = workingInput(frames, hints, {}, options);
    const Matching result = matchPair(describePair(input.frames, options, cache), options, input.hints);
    Matching whole{resolution.enlargeField(result.field), result.valid,
                   betweenKnownPixels(
                       resolution.enlargeMatches(betweenKnownPixels(result.matches, input.frames.missing)),
                       frames.missing)};
    clearMissingSamples(whole.field, frames.missing, whole.valid);
    return whole;
}

DenseFlow computeFlow(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                      Workspace& workspace)
{
    CV_INSTRUMENT_REGION();
    DenseFlow result = options.usesLearnedFit() ? flowByCascade(frames, hints, extras, options, workspace)
                                                : flowByMatches(frames, hints, extras, options, workspace);
    const MissingData& missing = frames.missing;
    if (missing.isAny())
        bridgeHoles(frames.first, missing, 1 << options.pyramidLevel, result.forward);
    if (missing.isAny() && extras.backward)
        bridgeHoles(frames.second, {missing.second, missing.first}, 1 << options.pyramidLevel,
                    result.backward);
    if (extras.confidence)
        clearWhereUnseen(result.forward, missing, result.confidence);
    return result;
}

} // namespace cv::flowfields
