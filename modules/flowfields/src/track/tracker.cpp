// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tracker.hpp"

#include "../common/pixel_maps.hpp"

#include "../frame/enlargement.hpp"
#include "../frame/input.hpp"

namespace cv::flowfields {
namespace {

/// Below this visibility, a pixel keeps its predicted flow.
constexpr float kLeastVisibilityToCorrect = 0.3f;
/// A search finds a surface by itself while the slopes of its flow have no greater norm than this.
constexpr double kHarmlessDistortion = 0.15;

Mat copyOfReference(InputArray reference, const Options& options)
{
    prepareFrames(reference, reference, options.maxMegapixels, {}, {"the reference", "the reference"});
    return reference.getMat().clone();
}

/// A pair of which both frames are the reference.
FramePair checkedReference(const Mat& reference, const Options& options, const BufferPool& pool)
{
    FramePair pair =
        prepareFrames(reference, reference, options.maxMegapixels, pool, {"the reference", "the reference"});
    checkEdgeMapSize(options.edgeMap, pair.size(), "the reference");
    return {pair.first, pair.first, {}, options.edgeMap};
}

Plan planOnLevel(const Options& options, int level)
{
    Plan plan = planOf(options);
    plan.level = level;
    return plan;
}

} // namespace

// A prediction need not be exact, so it is found at half the working size.
Tracker::Tracker(const Options& options, InputArray reference_)
    : reference(copyOfReference(reference_, options)), level(options.pyramidLevel),
      plan(planOnLevel(options, 0)), stepPlan(planOnLevel(options, 1)), maxMegapixels(options.maxMegapixels),
      whole(checkedReference(reference, options, pool)), first(workingFrameOf(whole.first)), last(first),
      look(first.sampled.pulledBack(Mat2f(first.frame.size(), Vec2f()), pool)),
      layers(first.frame.size()), track{Mat2f(first.frame.size(), Vec2f()), Mat1f(first.frame.size(), 1.f)},
      texture(first.frame.size(), 1.f)
{
}

Track Tracker::follow(InputArray input, bool needsVisibility)
{
    const WorkingFrame frame = workingFrameOf(
        prepareFrames(reference, input, maxMegapixels, pool, {"the reference", "the frame"}).second);
    const Size size = frame.frame.size();
    const Track prediction = predicted(frame);
    const Mat3f seen = frame.sampled.pulledBack(prediction.flow, pool);
    const LitLook lit = look.inLightOf(seen, prediction.visibility, pool);
    const Frame expected = frameOfColours(lit.colours, first.frame.missing());

    CandidateFlow best = corrected(prediction.flow, seen, lit, expected, frame);
    const Mat2f guess =
        mapOfPixels(size, pool, [affine = guessOfFreshSearch()](Point at) { return flowAt(affine, at); });
    fuseCandidates(best, corrected(guess, frame.sampled.pulledBack(guess, pool), lit, expected, frame));

    noise = noiseOf(best, prediction.visibility, noise);
    track.visibility = visibilityOf(best, lit, noise, FramePair{first.frame, frame.frame}.missing(),
                                    plan.way != Way::Paper, pool);
    forEachPixel(size, [&](Point at) {
        track.flow(at) = (track.visibility(at) > kLeastVisibilityToCorrect ? best.flow : prediction.flow)(at);
        texture(at) = lit.contrast(at) / (lit.contrast(at) + noise);
    });
    look.learn(lit, best.seen, track.visibility, pool);
    last = frame;
    ++framesFollowed;
    return atFrameSize(needsVisibility);
}

Tracker::WorkingFrame Tracker::workingFrameOf(const Frame& frame) const
{
    // The caller may write into their frame before the next call.
    const Frame working = level > 0 ? frame.level(level) : frame.detached();
    return {working, SampledFrame(working)};
}

Track Tracker::predicted(const WorkingFrame& frame)
{
    const DenseFlow step = computeFlow({last.frame, frame.frame}, stepPlan, {false, true});
    // The confidence of the paper's presets is often only a fifth where the flow is right.
    const float gain = plan.way != Way::Paper ? 1 : 5;
    const Size size = track.flow.size();
    const Mat1f visibility = mapOfPixels(size, pool, [&](Point at) {
        return track.visibility(at) *
               std::min(1.f, gain * step.confidence(targetPixel(at, track.flow(at), size)));
    });
    return {layers.fit(composed(track.flow, step.forward, pool), visibility, texture, pool), visibility};
}

/// Every second frame looks for one of the lost layers, if there are any.
AffineFlow Tracker::guessOfFreshSearch() const
{
    if (const std::vector<AffineFlow> lost = layers.lostFlows(); framesFollowed % 2 && !lost.empty())
        return lost[framesFollowed / 2 % lost.size()];
    return slopeNormOf(layers.overallFlow()) > kHarmlessDistortion ? layers.overallFlow() : AffineFlow();
}

Frame Tracker::frameOfColours(const Mat3f& colours, const Mat1b& missing) const
{
    Mat pixels = pool.take(colours.size(), CV_16UC3);
    parallelForRows(colours.size(), 0.5, [&](Range rows) {
        colours.rowRange(rows).convertTo(pixels.rowRange(rows), CV_16U, kDeepLevel);
    });
    if (first.frame.pixels().channels() == 1)
        extractChannel(pixels, pixels, 0);
    return {pixels, missing, pool};
}

CandidateFlow Tracker::corrected(const Mat2f& guess, const Mat3f& seen, const LitLook& lit,
                                 const Frame& expected, const WorkingFrame& frame)
{
    const Size size = guess.size();
    Mat1b missing;
    if (const Mat1b& holes = frame.frame.missing(); !holes.empty())
        missing = mapOfPixels(size, pool, [&](Point at) { return holes(targetPixel(at, guess(at), size)); });
    // Beyond the frame there is plain grey, which matches nothing.
    const Frame shown = frameOfColours(
        mapOfPixels(size, pool,
                    [&](Point at) { return staysInFrame(at, guess(at), size) ? seen(at) : Vec3f::all(128); }),
        missing);
    const DenseFlow correction =
        computeFlow({expected, shown, {}, whole.level(level).edgeMap, true, true}, plan, {false, true});
    const Mat2f flow = composed(correction.forward, guess, pool);
    const Mat3f seenNow = frame.sampled.pulledBack(flow, pool);
    return {flow, correction.confidence, seenNow, mismatchOf(lit.colours, seenNow, pool)};
}

Track Tracker::atFrameSize(bool needsVisibility)
{
    if (level == 0)
        return {track.flow.clone(), needsVisibility ? track.visibility.clone() : Mat1f()};
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    AffineFlow overall = layers.overallFlow();
    FlowPlanes rest(track.flow.size(), 2, pool);
    forEachPixel(rest.size(), [&](Point at) { setFlowAt(rest, at, track.flow(at) - flowAt(overall, at)); });
    Mat2f flow = enlargedFlow(rest, level, whole.first);
    for (int axis = 0; axis < 2; ++axis)
        overall(axis, 2) *= static_cast<float>(1 << level);
    forEachPixel(flow.size(), [&](Point at) { flow(at) += flowAt(overall, at); });
    return {flow, needsVisibility ? enlargedMap(track.visibility, level, reference.size()) : Mat1f()};
}

} // namespace cv::flowfields
