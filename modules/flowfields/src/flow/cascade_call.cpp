// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "cascade_call.hpp"

#include "../common/parallel.hpp"
#include "../frame/contrast.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/resolution.hpp"
#include "../paper/paper_flow.hpp"
#include "aligned_frame.hpp"
#include "alignment.hpp"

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
          deep(options.pyramidLevel == 0 ? frames.deep : DeepFrames()),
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
        input.offersNoMotion = hints.empty() && !alignment.isPanOverPlainSurface;
        input.willBeReversed = extras.backward;
        Cascade cascade(std::move(input), cascadeOptions, options.refinement, options.schedule.randomSeed,
                        FitNetwork::builtIn(), pool);
        const LevelEstimate estimate = cascade.run();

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
        const WorkingPair input{
            {firstHalves.back(),
             secondHalves.back(),
             {resolution.shrinkMask(missing.first), resolution.shrinkMask(missing.second)},
             deep},
            resolution.shrinkFlow(hints),
            resolution.shrinkImage(options.interpolation.edgeMap),
            {}};
        return alignedIfAsked(input, options, pool);
    }

    /// The first frame's pyramid is the last call's second if it can be, and the second's is kept.
    CascadeInput withPyramids(const WorkingPair& pair)
    {
        const FramePair& frames = pair.frames;
        Pyramid first = std::exchange(workspace.pyramid, {});
        if (first.empty() || !isSamePicture(first[0].bytes, frames.first))
        {
            first.clear();
            first = pyramidOf(frames.first);
        }
        // The caller may write into their frame before the next call.
        workspace.pyramid = pyramidOf(options.pyramidLevel == 0 ? copyOf(frames.second) : frames.second);
        return {first, workspace.pyramid, guessesFor(pair), pair.edgeMap, pair.unseen(), frames.deep};
    }

    /// The fit has learned from the lean search. Where other stages are set, they run first, and their flow
    /// reaches it as that search's guesses.
    Mat2f guessesFor(const WorkingPair& pair) const
    {
        if (options.usesLeanSearch() && !options.hasInterpolator() &&
            options.interpolation.rematchPasses == 0)
            return pair.hints;
        return flowByPaperStages(pair, options, workspace.features).flow;
    }

    Mat2f enlarged(FlowPlanes flow, const std::vector<Mat>& halves) const
    {
        for (int level = options.pyramidLevel - 1; level > 0; --level)
            flow = doubledFlow(flow, 2, halves[level], pool);
        return options.pyramidLevel > 0 ? doubledFlowMatrix(flow, 2, halves[0]) : interleaved(flow);
    }

    Mat copyOf(const Mat& frame) const
    {
        Mat copy = pool.take(frame.size(), frame.type());
        parallelForRows(frame.size(), 0.3,
                        [&](Range rows) { frame.rowRange(rows).copyTo(copy.rowRange(rows)); });
        return copy;
    }

    Pyramid pyramidOf(const Mat& frame) const
    {
        return buildPyramid(frame, cascadeOptions.pyramidLevels(), pool);
    }

    const Options& options;
    CascadeOptions cascadeOptions;
    Workspace& workspace;
    BufferPool& pool;
    const WorkingResolution resolution;
    const MissingData missing;
    const DeepFrames deep;
    /// From the frames themselves down to the cascade's finest level.
    const std::vector<Mat> firstHalves, secondHalves;
};

} // namespace

DenseFlow flowByCascade(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                        Workspace& workspace)
{
    // Somewhat more than the cascade needs for a pixel of its finest level, and for the halves above that.
    constexpr size_t kBytesPerPixel = 260, kBytesForHalves = 8;
    workspace.buffers.reserve(frames.first.total() * kBytesForHalves +
                              (frames.first.total() >> 2 * options.pyramidLevel) * kBytesPerPixel);
    return CascadeCall(options.stretchContrast ? withFullContrast(frames) : frames, options, workspace)
        .run(hints, extras);
}

} // namespace cv::flowfields
