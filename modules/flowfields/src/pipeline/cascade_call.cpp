// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "cascade_call.hpp"

#include "../align/aligned_frame.hpp"
#include "../features/contrast.hpp"
#include "../fit/enlargement.hpp"
#include "../interpolate/rematch.hpp"
#include "alignment.hpp"
#include "resolution.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

/// With useLevels, the flow is found on at least this many coarser levels.
constexpr int kLevelsWhenAsked = 3;

class CascadeCall
{
public:
    CascadeCall(const FramePair& frames, const Options& options_, Workspace& workspace_)
        : options(options_), cascadeOptions(options.cascade), workspace(workspace_), pool(workspace.buffers),
          resolution(frames.first.size(), options.pyramidLevel), missing(frames.missing),
          firstHalves(halvesOf(frames.first, options.pyramidLevel, pool)),
          secondHalves(halvesOf(frames.second, options.pyramidLevel, pool))
    {
        if (options.useLevels)
            cascadeOptions.coarserLevels = std::max(cascadeOptions.coarserLevels, kLevelsWhenAsked);
    }

    DenseFlow run(const Mat2f& hints, Extras extras)
    {
        const Alignment alignment = aligned(hints);
        const std::optional<Matx33d>& motion = alignment.motion;
        CascadeInput input = withPyramids(alignment.input);
        input.willBeReversed = extras.backward;
        Cascade cascade = cascadeOf(std::move(input));
        LevelEstimate estimate = cascade.run();
        for (int pass = 0; pass < options.interpolation.rematchPasses; ++pass)
            estimate = rematched(estimate, alignment.input);

        DenseFlow result;
        if (extras.backward)
        {
            const FlowPlanes backward = cascade.reversed().run().flow;
            if (motion)
                copyToPlanes(backwardThrough(*motion, interleaved(backward)), backward);
            result.backward = enlarged(backward, secondHalves);
        }
        if (motion)
            copyToPlanes(forwardThrough(*motion, interleaved(estimate.flow)), estimate.flow);
        result.forward = enlarged(estimate.flow, firstHalves);
        if (extras.confidence)
            result.confidence =
                WorkingResolution(firstHalves[0].size(), options.pyramidLevel + 1)
                    .enlargeImage(planeAsMatrix(estimate.ratings, kChanceRight + options.pyramidLevel));
        return result;
    }

private:
    Alignment aligned(const Mat2f& hints) const
    {
        const LevelInput input{
            {firstHalves.back(),
             secondHalves.back(),
             {resolution.shrinkMask(missing.first), resolution.shrinkMask(missing.second)}},
            resolution.shrinkFlow(hints),
            resolution.shrinkImage(options.interpolation.edgeMap),
            {}};
        return options.alignFrames ? alignFrames(input, options) : Alignment{input, {}, {}};
    }

    /// The first frame's pyramid is the last call's second if it can be, and the second's is kept.
    CascadeInput withPyramids(const LevelInput& level)
    {
        const FramePair& frames = level.frames;
        Pyramid first = std::exchange(workspace.pyramid, {});
        if (first.empty() || !isSamePicture(first[0].bytes, frames.first))
        {
            first.clear();
            first = pyramidOf(frames.first);
        }
        // The caller may write into their frame before the next call.
        workspace.pyramid = pyramidOf(options.pyramidLevel == 0 ? frames.second.clone() : frames.second);
        CascadeInput input{first,         workspace.pyramid, level.hints,
                           level.edgeMap, frames.missing,    level.hints.empty()};
        if (!options.usesLeanSearch())
            input.hints = fieldOfPapersSearch(level);
        if (!level.shown.empty())
            input.missing = frames.missing.isAny()
                                ? MissingData{frames.missing.first, Mat(frames.missing.second | ~level.shown)}
                                : MissingData{Mat1b(level.shown.size(), uchar(0)), Mat(~level.shown)};
        return input;
    }

    /// The fit has learned from the lean search, so another search's matches reach it as that one's guesses.
    Mat2f fieldOfPapersSearch(const LevelInput& level) const
    {
        const Field field = consistentPart(
            matchPair(describePair(level.frames, options, workspace.features), options, level.hints));
        return atFrameSize(field, field.flow);
    }

    /// The cascade again, into the second frame as the estimate warps it.
    LevelEstimate rematched(const LevelEstimate& estimate, const LevelInput& level) const
    {
        const WarpedFrame warped(level.frames.second, interleaved(estimate.flow));
        LevelEstimate rest =
            cascadeOf({pyramidOf(level.frames.first), pyramidOf(warped.image), {}, level.edgeMap}).run();
        copyToPlanes(warped.unwarp(Field{warped.image.size(), 1, interleaved(rest.flow), {}}).flow,
                     rest.flow);
        return rest;
    }

    Mat2f enlarged(FlowPlanes flow, const std::vector<Mat>& halves) const
    {
        for (int level = options.pyramidLevel - 1; level > 0; --level)
            flow = doubledFlow(flow, 2, halves[level], pool);
        return options.pyramidLevel > 0 ? doubledFlowMatrix(flow, 2, halves[0]) : interleaved(flow);
    }

    Pyramid pyramidOf(const Mat& frame) const
    {
        return buildPyramid(frame, cascadeOptions.pyramidLevels(), pool);
    }

    Cascade cascadeOf(CascadeInput input) const
    {
        return {std::move(input),      cascadeOptions,
                options.refinement,    options.schedule.randomSeed,
                FitNetwork::builtIn(), pool};
    }

    const Options& options;
    CascadeOptions cascadeOptions;
    Workspace& workspace;
    BufferPool& pool;
    const WorkingResolution resolution;
    const MissingData missing;
    /// From the frames themselves down to the cascade's finest level.
    const std::vector<Mat> firstHalves, secondHalves;
};

} // namespace

DenseFlow flowByCascade(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                        Workspace& workspace)
{
    return CascadeCall(options.stretchContrast ? withFullContrast(frames) : frames, options, workspace)
        .run(hints, extras);
}

} // namespace cv::flowfields
