// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tracker.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/input.hpp"
#include "light.hpp"

namespace cv::flowfields {
namespace {

/// A search finds a surface by itself while the slopes of its flow have no greater norm than this.
constexpr double kHarmlessDistortion = 0.15;
/// A step with a lower mean confidence leads to another scene, and says nothing of any motion.
constexpr float kConfidenceOfACut = 0.08f;

FramePair checkedReference(InputArray reference, const Options& options, const BufferPool& pool)
{
    const Frame frame =
        prepareFrames(reference, reference, options.maxMegapixels, pool, {"the reference", "the reference"})
            .first;
    checkEdgeMapSize(options.edgeMap, frame.size(), "the reference");
    return {frame, frame, {}, options.edgeMap};
}

Mat copyOfReference(InputArray reference, const Options& options)
{
    checkedReference(reference, options, {});
    return reference.getMat().clone();
}

Plan planAtWorkingSize(const Options& options)
{
    Plan plan = planOf(options);
    plan.level = 0;
    return plan;
}

Visit visitOfReference(const Frame& frame)
{
    const Size size = frame.size();
    return {frame, {Mat2f(size, Vec2f()), Mat1f(size, 1.f), Mat1f(size, 0.f)}, 0};
}

History historyAtStart(const Visit& first)
{
    const Mat2f& still = first.places.flow;
    const SampledFrame sampled(first.frame);
    return {sampled.pulledBack(still, first.frame.pool()),
            sampled.pulledBack(still, first.frame.pool()),
            first.places.chance.clone(),
            first.places.error.clone(),
            Mat1f(still.size(), 0.f),
            still.clone()};
}

Mat2f sumWith(const AffineFlow& affine, const Mat2f& flow, const BufferPool& pool)
{
    return mapOfPixels(flow.size(), pool, [&](Point at) { return flow(at) + flowAt(affine, at); });
}

AffineFlow overallFlowOf(const Mat2f& flow, const Mat1f& chance, const AffineFlow& before)
{
    const int step = std::max(1, cvRound(std::sqrt(flow.size().area() / 500.)));
    std::vector<FlowSample> samples;
    for (int y = 0; y < flow.rows; y += step)
        for (int x = 0; x < flow.cols; x += step)
            if (chance(y, x) > 0.5f)
                samples.push_back({{x, y}, flow(y, x), chance(y, x)});
    return samples.size() < 20 ? before : robustAffineFit(samples, before, 64, 2);
}

} // namespace

Tracker::Tracker(const Options& options, InputArray reference, const Judge& judge_)
    : judge(judge_), input(copyOfReference(reference, options)),
      whole(checkedReference(input, options, pool)), maxMegapixels(options.maxMegapixels),
      level(options.pyramidLevel), plan(planAtWorkingSize(options)),
      first(visitOfReference(whole.first.level(level))), last(first), recent(first), distant(first),
      history(historyAtStart(first)), surfaces(first.frame)
{
}

Track Tracker::follow(InputArray next, bool needsVisibility)
{
    const Frame given =
        prepareFrames(input, next, maxMegapixels, pool, {"the reference", "the frame"}).second;
    // The caller may write into their frame before the next call.
    const Frame frame = level > 0 ? given.level(level) : given.detached();
    const SampledFrame sampled(frame);
    const Size size = frame.size();
    const AffineFlow lastOverall = overall;

    const Step step = stepBetween(last.frame, frame);
    const Proposal chained = continued(last, step, last.number + 1, first.frame);
    const auto stepConfidence = static_cast<float>(mean(step.confidence)[0]);
    predict(chained, stepConfidence < kConfidenceOfACut);
    const Activations past = historyClues(history, last.places, stepConfidence, pool);
    Contender best =
        contenderOf({history.withSurface, chained.confidence, last.places, 0}, sampled, history, pool);
    const auto consider = [&](const Proposal& other) {
        judge.decide(best, contenderOf(other, sampled, history, pool), past, pool);
    };
    consider(chained);
    static const std::string turns = getenv("TURNS") ? getenv("TURNS") : "flrfld";
    const int turn =
        mean(best.places.chance)[0] < 0.1 && last.number % 3 ? 'f' : turns[(last.number + 1) % turns.size()];
    if (last.number > 0 && turn != 'l')
        consider(fromEarlierFrame(frame, sampled, best.places, turn));

    overall = overallFlowOf(best.places.flow, best.places.chance, overall);
    const Mat2f rest = sumWith(-overall, best.places.flow, pool);
    surfaces.learn(rest, mapOfPixels(size, pool, [&](Point at) {
                       return std::max(best.places.chance(at), last.places.chance(at));
                   }));
    const Mat2f guess = sumWith(overall, surfaces.fitted(rest, best.places.chance), pool);
    const Frame pulledBack = pictureOf(sampled.pulledBack(guess, pool), best.places.chance, guess, frame);
    if (last.number > 0 && turn == 'l')
    {
        const Frame look = pictureOf(history.lately, history.latelyChance, first.places.flow, first.frame);
        consider(corrected({look, {{}, history.latelyChance, history.latelyError}, last.number}, guess,
                           pulledBack));
    }
    consider(corrected(first, guess, pulledBack));

    const MissingData missing = FramePair{first.frame, frame}.missing();
    forEachPixel(size, [&](Point at) {
        if (!hasDataAtBothEnds(at, best.places.flow(at), size, missing))
            best.places.chance(at) = 0;
    });
    remember(frame, best, lastOverall);
    return atFrameSize(needsVisibility ? best.places.chance : Mat1f());
}

Step Tracker::stepBetween(const Frame& from, const Frame& to) const
{
    const bool isFromReference = from.pixels().data == first.frame.pixels().data;
    DenseFlow found =
        computeFlow({from, to, {}, isFromReference ? whole.level(level).edgeMap : Mat1f(), true, true}, plan,
                    {false, true});
    // The confidence of the paper's presets is often only a fifth where the flow is right.
    if (plan.way == Way::Paper)
        found.confidence = cv::min(5 * found.confidence, 0.99);
    return {found.forward, found.confidence};
}

void Tracker::predict(const Proposal& chained, bool isCut)
{
    const Size size = chained.flow.size();
    const Places& before = last.places;
    const Mat1f chance = mapOfPixels(
        size, pool, [&](Point at) { return std::min(before.chance(at), chained.confidence(at)); });
    const AffineFlow change = isCut ? AffineFlow() : overallFlowOf(chained.flow, chance, overall) - overall;
    const Mat2f carried = sumWith(change, before.flow, pool);
    history.withInertia =
        mapOfPixels(size, pool, [&](Point at) { return carried(at) + history.ownMotion(at); });
    history.withSurface = carried;
    if (!isCut)
        history.withSurface += surfaces.fitted(mapOfPixels(size, pool,
                                                           [&](Point at) {
                                                               return chance(at) > 0.05f
                                                                          ? chained.flow(at) - carried(at)
                                                                          : Vec2f();
                                                           }),
                                               chance);
}

Proposal Tracker::fromEarlierFrame(const Frame& frame, const SampledFrame& sampled, const Places& best,
                                   int turn) const
{
    const bool isLost = mean(best.chance)[0] < 0.1;
    const size_t now = last.number + 1;
    if (turn != 'f')
    {
        const Visit& earlier = turn == 'r' ? recent : distant;
        return continued(earlier, stepBetween(earlier.frame, frame), now, first.frame);
    }
    if (slopeNormOf(overall) < kHarmlessDistortion || (isLost && now % 2))
        return continued(first, stepBetween(first.frame, frame), now, first.frame);
    const Mat2f guess = sumWith(overall, first.places.flow, pool);
    Proposal found =
        corrected(first, guess, pictureOf(sampled.pulledBack(guess, pool), best.chance, guess, frame));
    found.span = -found.span;
    return found;
}

Frame Tracker::pictureOf(const Colours& colours, const Mat1f& chance, const Mat2f& guess,
                         const Frame& frame) const
{
    const Size size = guess.size();
    const Mat3f seen = relit(colours, history.reference, chance, pool);
    // Beyond the frame there is plain grey, which matches nothing.
    Mat pixels = mapOfPixels(size, pool, [&](Point at) {
        return Vec3w((staysInFrame(at, guess(at), size) ? seen(at) : Vec3f::all(128)) * kDeepLevel);
    });
    if (frame.pixels().channels() == 1)
        extractChannel(pixels, pixels, 0);
    if (frame.pixels().depth() == CV_8U)
        pixels.convertTo(pixels, CV_8U, 1. / kDeepLevel);
    Mat1b missing;
    if (!frame.missing().empty())
        missing = mapOfPixels(size, pool,
                              [&](Point at) { return frame.missing()(targetPixel(at, guess(at), size)); });
    return {pixels, missing, pool};
}

Proposal Tracker::corrected(const Visit& from, const Mat2f& guess, const Frame& pulledBack) const
{
    Step step = stepBetween(from.frame, pulledBack);
    forEachPixel(guess.size(),
                 [&](Point at) { step.flow(at) += valueAt(guess, positionOf(at) + step.flow(at)); });
    return {step.flow, step.confidence, from.places, -static_cast<float>(last.number + 1 - from.number)};
}

void Tracker::remember(const Frame& frame, const Contender& best, const AffineFlow& lastOverall)
{
    const AffineFlow change = overall - lastOverall;
    forEachPixel(frame.size(), [&](Point at) {
        const float chance = best.places.chance(at);
        history.unseenFor(at) = std::min(history.unseenFor(at) + 1, 24.f) * (1 - chance);
        history.ownMotion(at) = best.places.flow(at) - last.places.flow(at) - flowAt(change, at);
        const float rate = 0.6f * chance * chance;
        history.latelyChance(at) += (chance - history.latelyChance(at)) * rate;
        history.latelyError(at) += (best.places.error(at) - history.latelyError(at)) * rate;
        for (int plane = 0; plane < 3; ++plane)
        {
            float& lately = history.lately.row(at.y, plane)[at.x];
            lately += (best.seen.row(at.y, plane)[at.x] - lately) * rate;
        }
        if (at.x == 0)
            history.lately.row(at.y, 1)[-1] = history.lately.row(at.y, 1)[0];
    });
    if (last.number % 16 == 0)
        distant = recent;
    if (last.number % 4 == 0)
        recent = last;
    last = {frame, best.places, last.number + 1};
}

Track Tracker::atFrameSize(const Mat1f& visibility) const
{
    const Mat1f enlarged = visibility.empty() ? visibility
                           : level == 0       ? visibility.clone()
                                              : enlargedMap(visibility, level, input.size());
    if (level == 0)
        return {last.places.flow.clone(), enlarged};
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    Mat2f flow = enlargedFlow(planesOf(sumWith(-overall, last.places.flow, pool), pool), level, whole.first);
    AffineFlow large = overall;
    for (int axis = 0; axis < 2; ++axis)
        large(axis, 2) *= static_cast<float>(1 << level);
    forEachPixel(flow.size(), [&](Point at) { flow(at) += flowAt(large, at); });
    return {flow, enlarged};
}

} // namespace cv::flowfields
