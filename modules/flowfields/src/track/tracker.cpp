// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tracker.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/input.hpp"
#include "light.hpp"
#include "visibility_limits.hpp"

namespace cv::flowfields {
namespace {

/// A search finds a surface by itself while the slopes of its flow have no greater norm than this.
constexpr double kHarmlessDistortion = 0.15;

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

/// A flow that is only a further candidate gets fewer rounds of the fit.
Plan quickPlanOf(Plan plan, int mostCoarserLevels)
{
    plan.cascade.fitRounds = 2;
    if (plan.method == Method::Learned)
        plan.cascade.coarserLevels = std::min(plan.cascade.coarserLevels, mostCoarserLevels);
    return plan;
}

Visit visitOfReference(const Frame& frame)
{
    const Size size = frame.size();
    return {frame, {Mat2f(size, Vec2f()), Mat1f(size, 1.f), Mat1f(size, 0.f)}, 0};
}

} // namespace

Tracker::Tracker(const Options& options, InputArray reference, const Selector& selector_)
    : selector(selector_), input(copyOfReference(reference, options)),
      whole(checkedReference(input, options, pool)), maxMegapixels(options.maxMegapixels),
      level(options.pyramidLevel), plan(planAtWorkingSize(options)),
      planOfGaps(quickPlanOf(plan, plan.cascade.coarserLevels)), planOfCorrections(quickPlanOf(plan, 1)),
      first(visitOfReference(whole.first.level(level))), last(first), recent(first), distant(first),
      history(first.frame), surfaces(first.frame)
{
}

FramePair Tracker::follow(InputArray next)
{
    FramePair given = prepareFrames(input, next, maxMegapixels, pool, {"the reference", "the frame"});
    // The caller may write into their frame before the next call.
    const Frame frame = level > 0 ? given.second.level(level) : given.second.detached();
    const SampledFrame sampled(frame);
    const Size size = last.positions.flow.size();

    const Expectation expected(last, stepBetween(last.frame, frame, plan), history, surfaces, first.frame);
    const TrackCandidate& chained = expected.chained;
    const Activations past = historyCues(history, last.positions, expected, pool);
    const auto scored = [&](const TrackCandidate& candidate) {
        return scoredCandidateOf(candidate, sampled, history, expected, pool);
    };
    ScoredCandidate best = scored({expected.withSurface, chained.confidence, last.positions, 0});
    const auto consider = [&](const TrackCandidate& other) {
        selector.decide(best, scored(other), past, expected.company, pool);
    };
    consider({expected.withInertia, chained.confidence, last.positions, 0.5f});
    consider(chained);
    if (last.number > 0)
    {
        TrackCandidate earlier = fromEarlierFrame(frame, sampled, best.positions);
        // A search over a gap suffers from turns and look-alikes, so it is not asked where the track is sure,
        // or surer than it is.
        forEachPixel(size, [&](Point at) {
            if (std::min({history.confirmed(at), chained.confidence(at), best.positions.probability(at)}) >
                std::min(0.8f, earlier.confidence(at)))
                earlier.flow(at) = best.positions.flow(at);
        });
        consider(earlier);
    }

    const AffineFlow overall =
        overallFlowOf(best.positions.flow, best.positions.probability, history.overall);
    const Mat2f rest = sumWith(-overall, best.positions.flow, pool);
    surfaces.learn(rest, mapOfPixels(size, pool, [&](Point at) {
                       return std::max(best.positions.probability(at), last.positions.probability(at));
                   }));

    const TrackCandidate corrected =
        fromReference(sumWith(overall, surfaces.fitted(rest, best.positions.probability), pool),
                      best.positions, frame, sampled, planOfCorrections);
    consider(corrected);

    history.confirmed = corrected.confidence;
    limitProbabilities(best, history, last.positions.probability, FramePair{first.frame, frame}.missing(),
                       pool);
    history.add(last.positions, best.positions, best.seen, overall);
    remember(frame, best.positions);
    return given;
}

Step Tracker::stepBetween(const Frame& from, const Frame& to, const Plan& stepPlan) const
{
    const bool isFromReference = from.pixels().data == first.frame.pixels().data;
    FramePair pair{from, to, {}, isFromReference ? whole.level(level).edgeMap : Mat1f()};
    pair.keepsFirst = true;
    Extras extras;
    extras.confidence = true;
    const DenseFlow found = computeFlow(pair, stepPlan, extras);
    return {found.forward, found.confidence};
}

TrackCandidate Tracker::fromEarlierFrame(const Frame& frame, const SampledFrame& sampled,
                                         const Positions& best) const
{
    const bool isLost = mean(best.probability)[0] < 0.1;
    const size_t now = last.number + 1;
    // The reference, the recent and the distant frame take turns. Once all is lost, the reference gets more
    // of them.
    const size_t turn = isLost && now % 3 == 1 ? 0 : now % 3;
    if (turn != 0)
    {
        const Visit& earlier = turn == 1 ? recent : distant;
        return continued(earlier, stepBetween(earlier.frame, frame, planOfGaps), now, first.frame);
    }
    if (slopeNormOf(history.overall) < kHarmlessDistortion || (isLost && now % 2))
        return continued(first, stepBetween(first.frame, frame, planOfGaps), now, first.frame);
    TrackCandidate found =
        fromReference(sumWith(history.overall, first.positions.flow, pool), best, frame, sampled, planOfGaps);
    found.span = -found.span;
    return found;
}

TrackCandidate Tracker::fromReference(const Mat2f& guess, const Positions& best, const Frame& frame,
                                      const SampledFrame& sampled, const Plan& stepPlan) const
{
    const Size size = guess.size();
    const Mat3f seen = relit(sampled.pulledBack(guess, pool), history.reference, best.probability, pool);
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
    Step step = stepBetween(first.frame, {pixels, missing, pool}, stepPlan);
    forEachPixel(size, [&](Point at) { step.flow(at) += valueAt(guess, positionOf(at) + step.flow(at)); });
    return {step.flow, step.confidence, first.positions, -static_cast<float>(last.number + 1)};
}

void Tracker::remember(const Frame& frame, const Positions& positions)
{
    if (last.number % 16 == 0)
        distant = recent;
    if (last.number % 4 == 0)
        recent = last;
    last = {frame, positions, last.number + 1};
}

Mat1f Tracker::visibilityAtFrameSize() const
{
    // The generated clips hide and lose more than real ones do, so the selector's odds are raised.
    constexpr float kOddsInRealClips = 1.5f;
    const Mat1f probability = mapOfPixels(last.positions.probability.size(), pool, [&](Point at) {
        const float own = last.positions.probability(at);
        return kOddsInRealClips * own / (1 + (kOddsInRealClips - 1) * own);
    });
    Mat1f visibility = level == 0 ? probability.clone() : enlargedMap(probability, level, input.size());
    if (!whole.first.missing().empty())
        visibility.setTo(0, whole.first.missing());
    return visibility;
}

Track Tracker::lastTrack(bool needsVisibility) const
{
    Mat1f enlarged = needsVisibility ? visibilityAtFrameSize() : Mat1f();
    if (level == 0)
        return {last.positions.flow.clone(), enlarged};
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    Mat2f flow = enlargedFlow(planesOf(sumWith(-history.overall, last.positions.flow, pool), pool), level,
                              whole.first);
    AffineFlow large = history.overall;
    for (int axis = 0; axis < 2; ++axis)
        large(axis, 2) *= static_cast<float>(1 << level);
    forEachPixel(flow.size(), [&](Point at) {
        flow(at) += flowAt(large, at);
        if (needsVisibility && !staysInFrame(at, flow(at), flow.size()))
            enlarged(at) = 0;
    });
    return {flow, enlarged};
}

} // namespace cv::flowfields
