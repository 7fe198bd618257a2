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

/// A flow that only offers a second opinion gets fewer rounds of the fit.
Plan quickPlanOf(Plan plan, int mostCoarserLevels)
{
    plan.cascade.fitRounds = 2;
    if (plan.way != Way::Paper)
        plan.cascade.coarserLevels = std::min(plan.cascade.coarserLevels, mostCoarserLevels);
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
    return {sampled.pulledBack(still, first.frame.pool()), sampled.pulledBack(still, first.frame.pool()),
            Mat1f(still.size(), 0.f), still.clone(), still.clone()};
}

Mat2f sumWith(const AffineFlow& affine, const Mat2f& flow, const BufferPool& pool)
{
    return mapOfPixels(flow.size(), pool, [&](Point at) { return flow(at) + flowAt(affine, at); });
}

} // namespace

Tracker::Tracker(const Options& options, InputArray reference, const Judge& judge_)
    : judge(judge_), input(copyOfReference(reference, options)),
      whole(checkedReference(input, options, pool)), maxMegapixels(options.maxMegapixels),
      level(options.pyramidLevel), plan(planAtWorkingSize(options)),
      planOfGaps(quickPlanOf(plan, plan.cascade.coarserLevels)), planOfCorrections(quickPlanOf(plan, 1)),
      first(visitOfReference(whole.first.level(level))), last(first), recent(first), distant(first),
      history(historyAtStart(first)), surfaces(first.frame)
{
}

FramePair Tracker::follow(InputArray next)
{
    FramePair given = prepareFrames(input, next, maxMegapixels, pool, {"the reference", "the frame"});
    // The caller may write into their frame before the next call.
    const Frame frame = level > 0 ? given.second.level(level) : given.second.detached();
    const SampledFrame sampled(frame);
    const Size size = last.places.flow.size();
    const AffineFlow lastOverall = overall;

    const Step step = stepBetween(last.frame, frame, plan);
    const Proposal chained = continued(last, step, last.number + 1, first.frame);
    const auto stepConfidence = static_cast<float>(mean(step.confidence)[0]);
    predict(chained, stepConfidence < kConfidenceOfACut);
    const Activations past = historyClues(history, last.places, stepConfidence, pool);
    const Mat1f leastChance = leastChanceOfJumps(chained);
    Contender best =
        contenderOf({history.withSurface, chained.confidence, last.places, 0}, sampled, history, pool);
    const auto consider = [&](const Proposal& other) {
        judge.decide(best, contenderOf(other, sampled, history, pool), past, leastChance, pool);
    };
    consider({history.withInertia, chained.confidence, last.places, 0.5f});
    consider(chained);
    if (last.number > 0)
    {
        Proposal earlier = fromEarlierFrame(frame, sampled, best.places);
        // A search over a gap suffers from turns and look-alikes, so it is not asked where the track is sure,
        // or surer than it is.
        forEachPixel(size, [&](Point at) {
            if (std::min({confirmed(at), chained.confidence(at), best.places.chance(at)}) >
                std::min(0.8f, earlier.confidence(at)))
                earlier.flow(at) = best.places.flow(at);
        });
        consider(earlier);
    }

    overall = overallFlowOf(best.places.flow, best.places.chance, overall);
    const Mat2f rest = sumWith(-overall, best.places.flow, pool);
    surfaces.learn(rest, mapOfPixels(size, pool, [&](Point at) {
                       return std::max(best.places.chance(at), last.places.chance(at));
                   }));

    const Proposal corrected =
        fromReference(sumWith(overall, surfaces.fitted(rest, best.places.chance), pool), best.places, frame,
                      sampled, planOfCorrections);
    confirmed = corrected.confidence;
    consider(corrected);

    limitChances(best, history.reference, confirmed, FramePair{first.frame, frame}.missing(), pool);
    remember(frame, best, lastOverall);
    return given;
}

Step Tracker::stepBetween(const Frame& from, const Frame& to, const Plan& way) const
{
    const bool isFromReference = from.pixels().data == first.frame.pixels().data;
    DenseFlow found =
        computeFlow({from, to, {}, isFromReference ? whole.level(level).edgeMap : Mat1f(), true, true}, way,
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
    Mat1f chance = mapOfPixels(size, pool,
                               [&](Point at) { return std::min(before.chance(at), chained.confidence(at)); });
    const AffineFlow next = isCut ? overall : overallFlowOf(chained.flow, chance, overall);
    history.withInertia = mapOfPixels(
        size, pool, [&](Point at) { return flowAt(next, at) + history.ownFlow(at) + history.ownMotion(at); });
    history.withSurface = sumWith(next - overall, before.flow, pool);
    if (isCut)
        return;
    const Mat2f motion = mapOfPixels(size, pool, [&](Point at) {
        // A pixel that suddenly runs off may be dragged, and says less of its surface.
        const Vec2f surprise = chained.flow(at) - history.withInertia(at);
        const bool isSeen = chance(at) > 0.05f;
        chance(at) /= 1 + std::sqrt(surprise.dot(surprise)) / 4;
        return isSeen ? chained.flow(at) - history.withSurface(at) : history.ownMotion(at);
    });
    history.withSurface += surfaces.fitted(motion, chance);
}

Mat1f Tracker::leastChanceOfJumps(const Proposal& chained) const
{
    const Mat1f company = surfaces.meanOf(mapOfPixels(chained.flow.size(), pool, [&](Point at) {
        const Vec2f apart = chained.flow(at) - history.withSurface(at);
        return std::min(last.places.chance(at), chained.confidence(at)) / (1 + apart.dot(apart));
    }));
    return Mat(cv::min(company.mul(company, 1.4), 0.6));
}

Proposal Tracker::fromEarlierFrame(const Frame& frame, const SampledFrame& sampled, const Places& best) const
{
    const bool isLost = mean(best.chance)[0] < 0.1;
    const size_t now = last.number + 1;
    // The reference, the recent and the distant frame take turns. Once all is lost, the reference gets more
    // of them.
    const size_t turn = isLost && now % 3 == 1 ? 0 : now % 3;
    if (turn != 0)
    {
        const Visit& earlier = turn == 1 ? recent : distant;
        return continued(earlier, stepBetween(earlier.frame, frame, planOfGaps), now, first.frame);
    }
    if (slopeNormOf(overall) < kHarmlessDistortion || (isLost && now % 2))
        return continued(first, stepBetween(first.frame, frame, planOfGaps), now, first.frame);
    Proposal found =
        fromReference(sumWith(overall, first.places.flow, pool), best, frame, sampled, planOfGaps);
    found.span = -found.span;
    return found;
}

Proposal Tracker::fromReference(const Mat2f& guess, const Places& best, const Frame& frame,
                                const SampledFrame& sampled, const Plan& way) const
{
    const Size size = guess.size();
    const Mat3f seen = relit(sampled.pulledBack(guess, pool), history.reference, best.chance, pool);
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
    Step step = stepBetween(first.frame, {pixels, missing, pool}, way);
    forEachPixel(size, [&](Point at) { step.flow(at) += valueAt(guess, positionOf(at) + step.flow(at)); });
    return {step.flow, step.confidence, first.places, -static_cast<float>(last.number + 1)};
}

void Tracker::remember(const Frame& frame, const Contender& best, const AffineFlow& lastOverall)
{
    const AffineFlow change = overall - lastOverall;
    forEachPixel(best.places.flow.size(), [&](Point at) {
        const float chance = best.places.chance(at);
        history.unseenFor(at) = std::min(history.unseenFor(at) + 1, 24.f) * (1 - chance);
        const auto sureness = [](float share) { return share * share * share * share; };
        const Vec2f flow = best.places.flow(at), motion = flow - last.places.flow(at) - flowAt(change, at);
        Vec2f &ownFlow = history.ownFlow(at), &ownMotion = history.ownMotion(at);
        ownFlow += ownMotion;
        ownFlow += (flow - flowAt(overall, at) - ownFlow) * sureness(chance);
        const float ofMotion = 0.7f * sureness(std::min(chance, last.places.chance(at)));
        ownMotion = motion * ofMotion + ownMotion * std::min(1 - ofMotion, 0.93f);
        const float rate = 0.6f * chance * chance;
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

Mat1f Tracker::visibilityAtFrameSize() const
{
    // The generated clips hide and lose more than real ones do, so the judge's odds are raised. That would
    // move the edge of a hidden part inwards, so a pixel is also drawn towards its least visible neighbour.
    constexpr float kOddsInRealClips = 2, kShareOfNeighbour = 0.6f;
    Mat1f least;
    erode(last.places.chance, least, getStructuringElement(MORPH_CROSS, {3, 3}));
    const Mat1f chance = mapOfPixels(least.size(), pool, [&](Point at) {
        const float own = last.places.chance(at) + kShareOfNeighbour * (least(at) - last.places.chance(at));
        return kOddsInRealClips * own / (1 + (kOddsInRealClips - 1) * own);
    });
    Mat1f visibility = level == 0 ? chance.clone() : enlargedMap(chance, level, input.size());
    if (!whole.first.missing().empty())
        visibility.setTo(0, whole.first.missing());
    return visibility;
}

Track Tracker::lastTrack(bool needsVisibility) const
{
    Mat1f enlarged = needsVisibility ? visibilityAtFrameSize() : Mat1f();
    if (level == 0)
        return {last.places.flow.clone(), enlarged};
    // The enlargement takes a steep flow for a motion boundary, so it gets the flow without the overall zoom.
    Mat2f flow = enlargedFlow(planesOf(sumWith(-overall, last.places.flow, pool), pool), level, whole.first);
    AffineFlow large = overall;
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
