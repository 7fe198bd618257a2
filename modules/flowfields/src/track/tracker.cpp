// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "tracker.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/input.hpp"
#include "visibility.hpp"

#include <utility>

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
    return {frame, {Mat2f(size, Vec2f()), Mat1f(size, 1.f), Mat1f(size, 0.f)}, Mat1f(size, 1.f), {}, 0};
}

} // namespace

Tracker::Tracker(const Options& options, InputArray reference, const Selector& selector_)
    : selector(selector_), input(copyOfReference(reference, options)),
      whole(checkedReference(input, options, pool)), maxMegapixels(options.maxMegapixels),
      level(options.pyramidLevel), plan(planAtWorkingSize(options)),
      planOfGaps(quickPlanOf(plan, plan.cascade.coarserLevels)), planOfCorrections(quickPlanOf(plan, 1)),
      visits(visitOfReference(whole.first.level(level))), history(first.frame), surfaces(first.frame)
{
}

FramePair Tracker::follow(InputArray next)
{
    FramePair given = prepareFrames(input, next, maxMegapixels, pool, {"the reference", "the frame"});
    // The caller may write into their frame before the next call.
    lastWhole = given.second.detached();
    const Frame frame = lastWhole.level(level);
    const SampledFrame sampled(frame);
    const Visit& last = visits.last();
    const Size size = frame.size();

    Step step = stepBetween(pairOf(last, frame), plan);
    Visit now{frame, {}, {}, {}, last.number + 1};
    now.points = points.continued(last, step, now);
    const Expectation expected(last, std::exchange(step, {}), history, surfaces, first.frame);
    const TrackCandidate& chained = expected.chained;
    const Activations past = historyCues(history, last.positions, expected, pool);
    const auto scored = [&](const TrackCandidate& candidate) {
        return scoredCandidateOf(candidate, sampled, history, expected, pool);
    };
    ScoredCandidate best = scored({expected.withSurface, chained.confidence, last.positions, last.shown, 0});
    const auto consider = [&](const TrackCandidate& other) {
        selector.decide(best, scored(other), past, expected.company, pool);
    };
    consider({expected.withInertia, chained.confidence, last.positions, last.shown, 0.5f});
    consider(chained);
    now.shown = shownByChain(chained, best.positions, pool);
    std::vector<TrackCandidate> overGaps;
    if (last.number > 0)
    {
        now.positions = best.positions;
        TrackCandidate asked = overGaps.emplace_back(fromEarlierFrame(sampled, now));
        // A search over a gap suffers from turns and look-alikes, so it is not asked where the track is sure,
        // or surer than it is.
        asked.flow = mapOfPixels(size, pool, [&](Point at) {
            const float sureness =
                std::min({history.confirmed(at), chained.confidence(at), best.positions.probability(at)});
            return (sureness > std::min(0.8f, asked.confidence(at)) ? best.positions.flow : asked.flow)(at);
        });
        consider(asked);
    }

    const AffineFlow overall =
        overallFlowOf(best.positions.flow, best.positions.probability, history.overall);
    const Mat2f rest = sumWith(-overall, best.positions.flow, pool);
    surfaces.learn(rest, mapOfPixels(size, pool, [&](Point at) {
                       return std::max(best.positions.probability(at), last.positions.probability(at));
                   }));

    consider(overGaps.emplace_back(
        fromReference(sumWith(overall, surfaces.fitted(rest, best.positions.probability), pool),
                      best.positions, frame, sampled, planOfCorrections)));

    lastVisibility =
        settleVisibility(overGaps, history, FramePair{first.frame, frame}.missing(), best, now.shown, pool);
    history.confirmed = overGaps.back().confidence;
    history.add(last.positions, best.positions, best.seen, overall);
    now.positions = best.positions;
    points.consult({best.positions.flow, lastVisibility}, first.frame, now.points);
    points.correct(lastWhole, now.points);
    visits.add(std::move(now));
    return given;
}

FramePair Tracker::pairOf(const Visit& from, const Frame& to) const
{
    FramePair pair{from.frame, to, {}, from.number == 0 ? edgeMap : Mat1f()};
    pair.keepsFirst = from.number == 0;
    return pair;
}

TrackCandidate Tracker::fromEarlierFrame(const SampledFrame& sampled, Visit& now)
{
    const Visit& earlier = visits.chooseFor(now);
    const bool isLost = mean(now.positions.probability)[0] < 0.1;
    if (earlier.number > 0 || slopeNormOf(history.overall) < kHarmlessDistortion ||
        (isLost && now.number % 2))
    {
        const Step step = stepBetween(pairOf(earlier, now.frame), planOfGaps);
        takeBetter(points.continued(earlier, step, now), now.points);
        return continued(earlier, step, now.number, first.frame);
    }
    TrackCandidate found = fromReference(sumWith(history.overall, first.positions.flow, pool), now.positions,
                                         now.frame, sampled, planOfGaps);
    found.span = -found.span;
    return found;
}

TrackCandidate Tracker::fromReference(const Mat2f& guess, const Positions& best, const Frame& frame,
                                      const SampledFrame& sampled, const Plan& stepPlan) const
{
    const Step step = correctedFlow(guess, best.probability, pairOf(first, frame), sampled, stepPlan);
    TrackCandidate found = continued(first, step, visits.last().number + 1, first.frame);
    found.span = -found.span;
    return found;
}

std::vector<PointChain> Tracker::lastPoints() const
{
    std::vector<PointChain> all = visits.last().points;
    for (PointChain& chain : all)
    {
        chain.position *= 1 << level;
        // The least of many noisy confidences falls short of the probability that the point is visible.
        chain.shown = std::sqrt(chain.shown);
    }
    return all;
}

Mat2f Tracker::flowAtOwnSize() const
{
    const Mat2f& own = visits.last().positions.flow;
    if (level == 0)
        return own.clone();
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    Mat2f flow = enlargedFlow(planesOf(sumWith(-history.overall, own, pool), pool), level, whole.first);
    AffineFlow large = history.overall;
    for (int axis = 0; axis < 2; ++axis)
        large(axis, 2) *= static_cast<float>(1 << level);
    forEachPixel(flow.size(), [&](Point at) { flow(at) += flowAt(large, at); });
    return flow;
}

Track Tracker::lastTrack(bool needsVisibility) const
{
    const Mat2f flow = flowAtOwnSize();
    if (!needsVisibility)
        return {flow, {}};
    Mat1f visibility = level == 0 ? lastVisibility.clone() : enlargedMap(lastVisibility, level, input.size());
    const MissingData missing = FramePair{whole.first, lastWhole}.missing();
    forEachPixel(flow.size(), [&](Point at) {
        if (!hasDataAtBothEnds(at, flow(at), flow.size(), missing))
            visibility(at) = 0;
    });
    return {flow, visibility};
}

} // namespace cv::flowfields
