// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tracker.hpp"

#include "../common/pixel_maps.hpp"
#include "../flow/pipeline.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/resolution.hpp"

namespace cv::flowfields {
namespace {

/// Below this visibility, a pixel keeps its predicted flow.
constexpr float kLeastVisibilityToCorrect = 0.3f;
/// A search finds a surface by itself while the slopes of its flow have no greater norm than this.
constexpr double kHarmlessDistortion = 0.15;

/// A pair of which both frames are the reference.
FramePair checkedReference(InputArray reference, const Options& options)
{
    FramePair frames =
        prepareFrames(reference, reference, options.maxMegapixels, {"the reference", "the reference"});
    checkEdgeMapSize(options.interpolation, frames.first.size(), "the reference");
    return frames;
}

Options atWorkingSize(Options options)
{
    Mat1f& edgeMap = options.interpolation.edgeMap;
    edgeMap = WorkingResolution(edgeMap.size(), options.pyramidLevel).shrinkImage(edgeMap);
    options.pyramidLevel = 0;
    return options;
}

/// A prediction need not be exact, so it is found at half the working size.
Options forSteps(Options options)
{
    options.interpolation.edgeMap = Mat1f();
    options.pyramidLevel = 1;
    return options;
}

MissingData bothOrNone(const Mat1b& first, const Mat1b& second)
{
    if (first.empty() && second.empty())
        return {};
    return {first.empty() ? Mat1b(second.size(), uchar(0)) : first,
            second.empty() ? Mat1b(first.size(), uchar(0)) : second};
}

/// An 8-bit frame, or one of DeepFrames.
Mat frameOfColours(const Mat3f& colours, int depth, int channels, BufferPool& pool)
{
    Mat frame = pool.take(colours.size(), CV_MAKETYPE(depth, 3));
    parallelForRows(colours.size(), 0.5, [&](Range rows) {
        colours.rowRange(rows).convertTo(frame.rowRange(rows), depth, depth == CV_8U ? 1 : kDeepLevel);
    });
    if (channels == 1)
        extractChannel(frame, frame, 0);
    return frame;
}

} // namespace

Tracker::Tracker(const Options& options_, InputArray reference_)
    : Tracker(options_, reference_, checkedReference(reference_, options_))
{
}

Tracker::Tracker(const Options& options_, InputArray reference_, const FramePair& prepared)
    : reference(reference_.getMat().clone()), level(options_.pyramidLevel), options(atWorkingSize(options_)),
      stepOptions(forSteps(options)), referenceHalves(halvesOf(prepared.first.clone(), level, pool)),
      first(workingFrameOf(prepared)), last(first),
      look(first.sampled.pulledBack(Mat2f(first.bytes.size(), Vec2f()), pool)),
      layers(first.bytes.size()), track{Mat2f(first.bytes.size(), Vec2f()), Mat1f(first.bytes.size(), 1.f)},
      texture(first.bytes.size(), 1.f)
{
}

Track Tracker::follow(InputArray input, bool needsVisibility)
{
    const WorkingFrame frame = workingFrameOf(
        prepareFrames(reference, input, options.maxMegapixels, {"the reference", "the frame"}));
    const Size size = frame.bytes.size();
    const Track prediction = predicted(frame);
    const Mat3f seen = frame.sampled.pulledBack(prediction.flow, pool);
    const LitLook lit = look.inLightOf(seen, prediction.visibility, pool);
    const SearchedFrame expected = searchedFrameOf(lit.colours);

    CandidateFlow best = corrected(prediction.flow, seen, expected, frame);
    const Mat2f guess =
        mapOfPixels(size, pool, [affine = guessOfFreshSearch()](Point at) { return flowAt(affine, at); });
    fuseCandidates(best, corrected(guess, frame.sampled.pulledBack(guess, pool), expected, frame));

    noise = noiseOf(best, prediction.visibility, noise);
    track.visibility = visibilityOf(best, lit, noise, bothOrNone(first.missing, frame.missing),
                                    options.usesLearnedFit(), pool);
    forEachPixel(size, [&](Point at) {
        track.flow(at) = (track.visibility(at) > kLeastVisibilityToCorrect ? best.flow : prediction.flow)(at);
        texture(at) = lit.contrast(at) / (lit.contrast(at) + noise);
    });
    look.learn(lit, best.seen, track.visibility, pool);
    last = frame;
    ++framesFollowed;
    return atFrameSize(needsVisibility);
}

Tracker::WorkingFrame Tracker::workingFrameOf(const FramePair& frames)
{
    // The caller may write into their frame before the next call.
    const Mat bytes = level > 0 ? halvesOf(frames.second, level, pool).back() : frames.second.clone();
    return {bytes, WorkingResolution(reference.size(), level).shrinkMask(frames.missing.second),
            SampledFrame(level == 0 && frames.deep.isAny() ? frames.deep.second : bytes, pool)};
}

Track Tracker::predicted(const WorkingFrame& frame)
{
    const DenseFlow step = computeFlow({last.bytes, frame.bytes, bothOrNone(last.missing, frame.missing)}, {},
                                       {false, true}, stepOptions, stepWorkspace);
    // The confidence of the paper's presets is often only a fifth where the flow is right.
    const float gain = options.usesLearnedFit() ? 1 : 5;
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

Tracker::SearchedFrame Tracker::searchedFrameOf(const Mat3f& colours)
{
    const int channels = first.bytes.channels();
    return {colours, frameOfColours(colours, CV_8U, channels, pool),
            level == 0 ? frameOfColours(colours, CV_16U, channels, pool) : Mat()};
}

CandidateFlow Tracker::corrected(const Mat2f& guess, const Mat3f& seen, const SearchedFrame& expected,
                                 const WorkingFrame& frame)
{
    const Size size = guess.size();
    // Beyond the frame there is plain grey, which matches nothing.
    const SearchedFrame shown = searchedFrameOf(mapOfPixels(size, pool, [&](Point at) {
        return staysInFrame(at, guess(at), size) ? seen(at) : Vec3f::all(128);
    }));
    Mat1b missing;
    if (!frame.missing.empty())
        missing = mapOfPixels(size, pool,
                              [&](Point at) { return frame.missing(targetPixel(at, guess(at), size)); });
    const FramePair frames{
        expected.bytes, shown.bytes, bothOrNone(first.missing, missing), {expected.deep, shown.deep}};

    const DenseFlow correction = computeFlow(frames, {}, {false, true}, options, workspace);
    const Mat2f flow = composed(correction.forward, guess, pool);
    const Mat3f seenNow = frame.sampled.pulledBack(flow, pool);
    return {flow, correction.confidence, seenNow, mismatchOf(expected.colours, seenNow, pool)};
}

Track Tracker::atFrameSize(bool needsVisibility)
{
    if (level == 0)
        return {track.flow.clone(), needsVisibility ? track.visibility.clone() : Mat1f()};
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    AffineFlow overall = layers.overallFlow();
    FlowPlanes rest(track.flow.size(), 2, pool);
    forEachPixel(rest.size(), [&](Point at) {
        const Vec2f flow = track.flow(at) - flowAt(overall, at);
        rest.row(at.y, kFlowU)[at.x] = flow[0];
        rest.row(at.y, kFlowV)[at.x] = flow[1];
    });
    for (int at = level - 1; at > 0; --at)
        rest = doubledFlow(rest, 2, referenceHalves[at], pool);
    Mat2f flow = doubledFlowMatrix(rest, 2, referenceHalves[0]);
    for (int axis = 0; axis < 2; ++axis)
        overall(axis, 2) *= static_cast<float>(1 << level);
    forEachPixel(flow.size(), [&](Point at) { flow(at) += flowAt(overall, at); });
    return {flow, needsVisibility ? WorkingResolution(reference.size(), level).enlargeImage(track.visibility)
                                  : Mat1f()};
}

} // namespace cv::flowfields
