// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "cascade.hpp"

#include "../common/pixel_maps.hpp"
#include "../frame/enlargement.hpp"
#include "fit/fit_cues.hpp"
#include "kept_change.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

FlowPlanes scaledFlow(const FlowPlanes& flow, float gain, const BufferPool& pool)
{
    FlowPlanes result(flow.size(), 2, pool);
    parallelForRows(flow.size(), 0.4, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (const int plane : {kFlowU, kFlowV})
                std::transform(flow.row(y, plane), flow.row(y, plane) + flow.size().width,
                               result.row(y, plane), [=](float value) { return gain * value; });
    });
    return result;
}

/// Where the search has confirmed a caller's guess, that is a better candidate than the coarser level's flow,
/// which cannot tell the repeats of a fine pattern apart.
void takeConfirmedHints(const Mat2f& hintsOfCells, const CellPlanes& field, CellPlanes& prior)
{
    forEachPixel(field.size(), [&](Point cell) {
        const Point2f match = flowAt(field, cell);
        if (norm(match - 2 * Point2f(hintsOfCells(cell))) < 1 &&
            norm(match - Point2f(flowAt(prior, cell))) > 2)
            setFlowAt(prior, cell, match);
    });
}

} // namespace

Cascade::Cascade(const FramePair& pair, CascadeOptions options_)
    : options(std::move(options_)), levels{pair}, nextLevel(options.coarserLevels),
      fields(options.pyramidLevels() + 1), fieldCues(options.pyramidLevels())
{
    // The hints on the level above the last are those of its cells.
    for (int level = 0; level < options.pyramidLevels(); ++level)
        levels.push_back(levels.back().level(1));
}

const LevelEstimate& Cascade::runTo(int level)
{
    const FitNetwork& network = options.network ? *options.network : FitNetwork::builtIn();
    for (; nextLevel >= level; --nextLevel)
    {
        const FittedFlow fit = fitFlow(prepare(nextLevel), network, options.fitRounds, levels[0].pool());
        estimate = {refine(nextLevel, fit), fit.ratings};
    }
    return estimate;
}

Cascade Cascade::reversed() const
{
    Cascade back(levels[0].reversed(), options);
    std::transform(fields.begin(), fields.end(), back.fields.begin(),
                   [](const FieldPair& pair) { return pair.reversed(); });
    return back;
}

const FieldPair& Cascade::fieldsOf(int level)
{
    search(level, {});
    return fields[level];
}

void Cascade::search(int level, const CellPlanes& prior)
{
    if (level == options.pyramidLevels() || !fields[level].forward.empty())
        return;
    search(level + 1, {});
    const FramePair& pair = levels[level];
    CompactDescriptors::describe(pair, level == 0);
    std::vector<CellPlanes> guesses;
    if (!pair.hints.empty())
        guesses.push_back(planesOf(levels[level + 1].hints * 2, pair.pool()));
    if (!prior.empty())
        guesses.push_back(prior);
    const bool isFinest = level == 0;
    fields[level] = searchLevel(
        pair.first.form<CompactDescriptors>(), pair.second.form<CompactDescriptors>(), fields[level + 1],
        guesses, {options.searchPasses + std::min(level, 2), options.randomSeed, isFinest}, pair.pool());
}

FitInput Cascade::prepare(int level)
{
    const FramePair& pair = levels[level];
    FitInput fit;
    if (!estimate.flow.empty())
        fit.prior = scaledFlow(std::exchange(estimate.flow, {}), 2, pair.pool());
    // The finest level needs the most memory, so what only served the others goes first.
    if (level == 0 && options.coarserLevels > 0)
        forgetDescriptors({1, options.pyramidLevels()});
    search(level, fit.prior);
    if (!pair.hints.empty() && !fit.prior.empty())
        takeConfirmedHints(levels[level + 1].hints, fields[level].forward, fit.prior);
    const DominantMotion dominant = dominantMotionOf(fields[level].forward);
    if (fit.prior.empty())
        fit.prior = planesOf(Mat2f(fields[level].forward.size(), dominant.flow), pair.pool());
    for (int scale = 0, at = level; scale < kFitScales; ++scale, ++at)
    {
        if (fieldCues[at].empty())
            fieldCues[at] = cuesOfField(levels[at], fields[at], fields[at + 1].forward);
        fit.fields[scale] = fields[at];
        fit.fieldCues[scale] = fieldCues[at];
    }
    fit.priorCues = cuesOfPrior(pair, fields[level],
                                {fit.prior, estimate.ratings, dominant, level == 0,
                                 refinementOf(level).method != optflow::FlowFields::REFINEMENT_COLOR_FAST});
    fit.first = pair.first.lab();
    fit.second = pair.second.lab();
    fit.hasZeroCandidate = pair.mayStandStill;
    fit.edgeMap = pair.edgeMap;

    estimate = {};
    if (level == 0)
    {
        fieldCues.assign(fieldCues.size(), {});
        forgetDescriptors({0, 1});
        if (!pair.keepsFirst)
            fields.assign(fields.size(), {});
    }
    fit.matchLandings = landingsOf(fit.fields[0].forward, pair.pool());
    return fit;
}

void Cascade::forgetDescriptors(Range ofLevels) const
{
    for (int level = ofLevels.start; level < ofLevels.end && !levels[0].keepsFirst; ++level)
        levels[level].first.form<CompactDescriptors>() = {};
}

RefinementOptions Cascade::refinementOf(int level) const
{
    // A coarser level's flow is only a candidate to the next, for which the quickest refinement is enough.
    return level == 0 ? options.refinement
                      : RefinementOptions{optflow::FlowFields::REFINEMENT_COLOR_FAST,
                                          std::min(options.refinement.iterations, 2)};
}

FlowPlanes Cascade::refine(int level, const FittedFlow& fit, bool keepsAll) const
{
    const FramePair& pair = levels[level];
    const auto atPixels = [&](Rating rating) {
        return enlargedMap(planeAsMatrix(fit.ratings, rating), 1, pair.size(), pair.pool());
    };
    const bool isSharp = refinementOf(level).method != optflow::FlowFields::REFINEMENT_COLOR_FAST;
    FlowPlanes start =
        doubledFlow(fit.flow, 1, pair.first, isSharp ? kStepAtBoundary : kStepAtBoundaryWhenHalved);
    FlowPlanes flow = scaledFlow(start, 1, pair.pool());
    refineFlow(pair, refinementOf(level), atPixels(kProbabilityVisible), flow, pair.pool());
    if (keepsAll)
        return flow;

    if (isSharp)
        acceptCommonChange(start, flow, pair.pool());
    keepShareOfChange(start, atPixels(kRefinementShare), flow);
    return flow;
}

} // namespace cv::flowfields
