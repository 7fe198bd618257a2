// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "cascade.hpp"

#include "../common/parallel.hpp"
#include "../frame/enlargement.hpp"
#include "../frame/resolution.hpp"
#include "fit/fit_clues.hpp"
#include "kept_change.hpp"

namespace cv::flowfields {
namespace {

/// `gain` times the planes from `first` on.
CellPlanes scaledPlanes(const CellPlanes& values, int first, int planes, float gain, BufferPool& pool)
{
    CellPlanes result(values.size(), planes, pool);
    parallelForRows(values.size(), 0.2 * planes, [&](Range rows) {
        for (int y = rows.start; y < rows.end; ++y)
            for (int k = 0; k < planes; ++k)
                std::transform(values.row(y, first + k), values.row(y, first + k) + values.size().width,
                               result.row(y, k), [=](float value) { return gain * value; });
    });
    return result;
}

MissingData shrunkMissing(const MissingData& missing, int level)
{
    const WorkingResolution resolution(missing.first.size(), level);
    return {resolution.shrinkMask(missing.first), resolution.shrinkMask(missing.second)};
}

} // namespace

Cascade::Cascade(CascadeInput input_, const CascadeOptions& options_, const RefinementOptions& refinement_,
                 int randomSeed_, const FitNetwork& network_, BufferPool& pool_)
    : input(std::move(input_)), options(options_), refinement(refinement_), randomSeed(randomSeed_),
      network(network_), pool(pool_), fields(options.pyramidLevels() + 1), fieldClues(options.pyramidLevels())
{
}

LevelEstimate Cascade::run(int finestLevel)
{
    LevelEstimate estimate;
    for (int level = options.coarserLevels; level >= finestLevel; --level)
    {
        const FittedFlow fit = fitFlow(prepare(level, estimate), network, options.fitRounds, pool);
        estimate = {refine(level, fit), fit.ratings};
    }
    return estimate;
}

Cascade Cascade::reversed() const
{
    Cascade back({input.second,
                  input.first,
                  {},
                  {},
                  {input.missing.second, input.missing.first},
                  {input.deep.second, input.deep.first}},
                 options, refinement, randomSeed, network, pool);
    std::transform(fields.begin(), fields.end(), back.fields.begin(),
                   [](const FieldPair& pair) { return pair.reversed(); });
    return back;
}

const FieldPair& Cascade::finestFields()
{
    search(0, {});
    return fields[0];
}

void Cascade::forgetSearchFrom(int level)
{
    // The next finer level draws on this one and on the one above.
    const int unneeded = level == 0 ? 0 : level + kFitScales - 1;
    std::fill(fieldClues.begin() + unneeded, fieldClues.end(), Activations());
    for (int at = level; at < options.pyramidLevels() && !input.willBeReversed; ++at)
        input.first[at].descriptors = input.second[at].descriptors = {};
    if (level == 0 && !input.willBeReversed)
        fields.clear();
}

void Cascade::search(int level, const CellPlanes& prior)
{
    if (level == options.pyramidLevels() || !fields[level].forward.empty())
        return;
    search(level + 1, {});
    std::vector<CellPlanes> guesses;
    if (!input.hints.empty())
    {
        const Mat2f hints = WorkingResolution(input.hints.size(), level + 1).shrinkFlow(input.hints) * 2;
        copyToPlanes(hints, guesses.emplace_back(hints.size(), 2, pool));
    }
    if (!prior.empty())
        guesses.push_back(prior);
    fields[level] =
        searchLevel(input.first[level].descriptors, input.second[level].descriptors, fields[level + 1],
                    guesses, {options.searchPasses + std::min(level, 2), randomSeed, level == 0}, pool);
}

FitInput Cascade::prepare(int level, const LevelEstimate& coarser)
{
    FitInput fit;
    CellPlanes chances;
    if (!coarser.flow.empty())
    {
        fit.prior = scaledPlanes(coarser.flow, kFlowU, 2, 2, pool);
        chances = scaledPlanes(coarser.ratings, kChanceRight + 2, 1, 1, pool);
    }
    search(level, fit.prior);
    for (int scale = 0, at = level; scale < kFitScales; ++scale, ++at)
    {
        if (fieldClues[at].empty())
            fieldClues[at] =
                cluesOfField(input.first[at], input.second[at], fields[at], fields[at + 1].forward, pool);
        fit.fields[scale] = fields[at];
        fit.fieldClues[scale] = fieldClues[at];
    }
    fit.priorClues = cluesOfPrior(input.first[level], input.second[level], fields[level].forward, fit.prior,
                                  chances, pool);
    fit.first = input.first[level].lab;
    fit.second = input.second[level].lab;
    fit.offersNoMotion = input.offersNoMotion;
    if (const MissingData missing = shrunkMissing(input.missing, level); missing.isAny())
        fit.missing = {withMargins(missing.first), withMargins(missing.second)};
    fit.edgeMap = WorkingResolution(input.edgeMap.size(), level).shrinkImage(input.edgeMap);
    forgetSearchFrom(level);
    return fit;
}

FlowPlanes Cascade::refine(int level, const FittedFlow& fit, bool keepsAll) const
{
    const PyramidLevel &first = input.first[level], &second = input.second[level];
    const Size size = first.bytes.size();
    const FlowPlanes start = doubledFlow(fit.flow, 1, first.bytes, pool);
    FlowPlanes flow = scaledPlanes(start, kFlowU, 2, 1, pool);
    // A coarser level's flow is only an offer to the next, for which the quickest refinement is enough.
    const RefinementOptions quickest{optflow::FlowFields::REFINEMENT_COLOR_FAST,
                                     std::min(refinement.iterations, 3)};
    const RefinementOptions& own = level == 0 ? refinement : quickest;
    refineFlow(first, second, own,
               {shrunkMissing(input.missing, level), doubledPlane(fit.ratings, kChanceVisible, size, pool),
                level == 0 ? input.deep : DeepFrames()},
               flow, pool);
    if (keepsAll)
        return flow;
    if (own.method != optflow::FlowFields::REFINEMENT_COLOR_FAST)
        acceptCommonChange(start, flow, pool);
    keepShareOfChange(start, doubledPlane(fit.ratings, kRefinementShare, size, pool), flow);
    return flow;
}

} // namespace cv::flowfields
