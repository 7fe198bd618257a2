// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "fit_clues.hpp"

#include "affine_fit.hpp"
#include "clue_writer.hpp"
#include "learned_fit.hpp"

namespace cv::flowfields {
namespace {

/// How many backward matches end at each cell. Few end where the first frame's pixels become hidden.
PlaneStack<int> arrivalsOf(const CellPlanes& backward, const BufferPool& pool)
{
    const Size cells = backward.size();
    const PlaneStack<int> landings = landingsOf(backward, pool);
    PlaneStack<int> counts(cells, 1, pool);
    int* origin = counts.row(0);
    std::fill_n(origin, cells.height * counts.rowStride(), 0);
    for (int y = 0; y < cells.height; ++y)
        std::for_each_n(landings.row(y), cells.width, [=](int place) { ++origin[place]; });
    return counts;
}

/// The missing pixels with those near wide holes, whose fill does not resemble the picture.
MissingData doubtfulPixelsOf(const FramePair& pair)
{
    const MissingData missing = pair.missing();
    return missing.isAny() ? MissingData{withMargins(missing.first), withMargins(missing.second)} : missing;
}

/// The places of the second frame that a fitted flow takes up. A hidden cell's match ends on a place that
/// another cell explains well, and that of a limb which the fit has lost does not.
class Claims
{
public:
    Claims(const FitInput& input, const CellPlanes& fit, const BufferPool& pool)
        : errors(fit.size(), 2, pool), landings(landingsOf(fit, pool)), counts(fit.size(), 1, pool),
          best(fit.size(), 1, pool)
    {
        const Size cells = fit.size();
        parallelForRows(cells, 6, [&](Range rows) {
            ClueWriter measure(cells);
            for (int y = rows.start; y < rows.end; ++y)
            {
                measure.startRow(y);
                const auto own = measure.coloursOf(input.first, y, 0),
                           moved = measure.coloursAfter({fit, y}, input.second);
                float *light = errors.row(y, 0), *chroma = errors.row(y, 1);
                FLOWFIELDS_ROWS_DO_NOT_OVERLAP
                for (int x = 0; x < cells.width; ++x)
                {
                    light[x] = std::abs(own.lightnessStep(x, moved, x));
                    chroma[x] = own.chromaStep(x, moved, x);
                }
                std::fill_n(counts.row(y), cells.width, 0.f);
                std::fill_n(best.row(y), cells.width, kUnclaimed);
            }
        });
        float *count = counts.row(0), *least = best.row(0);
        for (int y = 0; y < cells.height; ++y)
        {
            const int *place = landings.row(y), *stays = landings.row(y, 1);
            const float *light = errors.row(y, 0), *chroma = errors.row(y, 1);
            for (int x = 0; x < cells.width; ++x)
                if (stays[x])
                {
                    ++count[place[x]];
                    least[place[x]] = std::min(least[place[x]], light[x] + chroma[x]);
                }
        }
    }

    /// How many fitted cells land on each of these places, and the least colour error among them.
    void addClaimsOn(const int* places, ClueWriter& clues) const
    {
        clues.add(kCountGain, [=, count = counts.row(0)](int x) { return count[places[x]]; });
        clues.add(kColourGain, [=, least = best.row(0)](int x) { return least[places[x]]; });
    }

    /// The differences in lightness and in chroma between both ends of the fitted flow.
    const CellPlanes errors;
    const PlaneStack<int> landings;

private:
    static constexpr float kUnclaimed = 64 * kLabUnit;

    const CellPlanes counts, best;
};

} // namespace

Activations cluesOfField(const FramePair& pair, const FieldPair& fields, const CellPlanes& coarser)
{
    CV_INSTRUMENT_REGION();
    const CellPlanes& field = fields.forward;
    const LabImage &first = pair.first.lab(), &second = pair.second.lab();
    const CellMatcher matcher(pair.first.form<LeanDescriptors>(), pair.second.form<LeanDescriptors>());
    const PlaneStack<int> arrivals = arrivalsOf(fields.backward, pair.pool());
    const MissingData missing = doubtfulPixelsOf(pair);
    return measuredClues(field.size(), kFieldClues, pair.pool(), [&](ClueWriter& clues, int y) {
        const FlowRow match(field, y);
        const float* cost = field.row(y, kMatchCost);
        clues.add(kCostGain, [=](int x) { return cost[x]; });
        for (const FieldPlane rise : {kRiseAlongX, kRiseAlongY})
            clues.add(kCostChangeGain, [values = field.row(y, rise)](int x) { return values[x]; });
        clues.add(kCostChangeGain, [=, still = clues.costsOf(matcher, nullptr)](int x) {
            return static_cast<float>(still[x]) - cost[x];
        });
        const float* backwardCost = clues.addRoundTrip(match, fields.backward);
        clues.add(kCostChangeGain, [=](int x) { return cost[x] - backwardCost[x]; });
        clues.add(kCountGain, [counts = arrivals.row(y)](int x) { return static_cast<float>(counts[x]); });
        clues.add(kLengthGain, [=](int x) { return match.distance(x, 0, 0); });
        clues.addRoom(match, first.size());
        clues.addSteps(field);
        if (coarser.empty())
            clues.addConstant(kDistanceGain, 0);
        else
            clues.add(kDistanceGain, [=, parent = FlowRow(coarser, y / 2)](int x) {
                return match.distance(x, 2 * parent.u[x / 2], 2 * parent.v[x / 2]);
            });

        const auto own = clues.coloursOf(first, y, 0), below = clues.coloursOf(first, clues.rowBelow(), 1);
        clues.add(
            kColourGain, [=](int x) { return own.lightnessStep(x, own, x + 1); }, 1);
        clues.add(kColourGain, [=](int x) { return own.lightnessStep(x, below, x); });
        clues.add(
            kColourGain, [=](int x) { return std::abs(own.lightnessStep(x, own, x + 1)); }, 1);
        clues.add(kColourGain, [=](int x) { return std::abs(own.lightnessStep(x, below, x)); });
        clues.add(
            kColourGain, [=](int x) { return own.chromaStep(x, own, x + 1); }, 1);
        clues.add(kColourGain, [=](int x) { return own.chromaStep(x, below, x); });
        clues.add(kColourGain,
                  [=, still = clues.coloursOf(second, y, 1)](int x) { return own.step(x, still); });
        clues.add(kColourGain,
                  [=, moved = clues.coloursAfter(match, second)](int x) { return own.step(x, moved); });
        if (missing.isAny())
            clues.add(kFlagGain, [ownRow = missing.first[2 * y], otherRow = missing.second[2 * y]](int x) {
                return ownRow[2 * x] ? 2.f : otherRow[2 * x] ? 0.5f : 0.f;
            });
        else
            clues.addConstant(kFlagGain, 0);
        clues.addMissingAtEnd(match, missing.second);
    });
}

Activations cluesOfPrior(const FramePair& pair, const FieldPair& fields, const Prior& prior)
{
    const CellPlanes& field = fields.forward;
    const LabImage &first = pair.first.lab(), &second = pair.second.lab();
    const CellMatcher matcher(pair.first.form<LeanDescriptors>(), pair.second.form<LeanDescriptors>());
    const Mat1b missing = doubtfulPixelsOf(pair).second;
    return measuredClues(field.size(), kPriorClues, pair.pool(), [&](ClueWriter& clues, int y) {
        for (const bool flag :
             {pair.mayStandStill, prior.isFinest, prior.refinesSharply, !prior.flow.empty()})
            clues.addConstant(kFlagGain, flag ? 1 : 0);
        if (prior.flow.empty())
        {
            while (clues.count() < kPriorClues)
                clues.addConstant(kFlagGain, 0);
            return;
        }
        const FlowRow flow(prior.flow, y), match(field, y);
        const auto addRating = [&](int rating) {
            clues.add(kFlagGain,
                      [chance = prior.ratings.row(y / 2, rating)](int x) { return chance[x / 2]; });
        };
        addRating(kChanceRight + 2);
        clues.add(kDistanceGain, [=](int x) { return flow.distance(x, match, x); });
        clues.add(kCostChangeGain, [cost = field.row(y, kMatchCost), own = clues.costsOf(matcher, &flow)](
                                       int x) { return static_cast<float>(own[x]) - cost[x]; });
        clues.addSteps(prior.flow);
        clues.addRoom(flow, first.size());
        const auto own = clues.coloursOf(first, y, 0), moved = clues.coloursAfter(flow, second);
        clues.add(kColourGain, [=](int x) { return own.step(x, moved); });
        clues.addRoundTrip(flow, fields.backward);
        addRating(kChanceVisible);
        clues.addMissingAtEnd(flow, missing);
    });
}

FitState cluesOfFit(const FitInput& input, const CellPlanes& fit, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    const Claims claims(input, fit, pool);
    const auto measureFine = [&](ClueWriter& clues, int y) {
        const FlowRow flow(fit, y);
        for (const FlowRow other :
             {FlowRow(input.fields[0].forward, y), FlowRow(input.prior.empty() ? fit : input.prior, y)})
            clues.add(kStepGain, [=](int x) { return flow.distance(x, other, x); });
        clues.add(kStepGain, [=](int x) { return flow.distance(x, 0, 0); });
        clues.add(1, [support = fit.row(y, kSupport)](int x) { return std::sqrt(std::sqrt(support[x])); });
        clues.addSteps(fit);
        clues.addRoom(flow, input.first.size());
        clues.addRoundTrip(flow, input.fields[0].backward);
        for (const int plane : {0, 1})
            clues.add(kColourGain, [error = claims.errors.row(y, plane)](int x) { return error[x]; });
        claims.addClaimsOn(claims.landings.row(y), clues);
        claims.addClaimsOn(input.matchLandings.row(y), clues);
    };
    const auto measureWide = [&](ClueWriter& clues, int y) {
        const FlowRow flow(fit, 2 * y), match(input.fields[1].forward, y),
            parent(input.fields[2].forward, y / 2);
        clues.add(kDistanceGain, [=](int x) { return flow.distance(2 * x, 2 * match.u[x], 2 * match.v[x]); });
        clues.add(kDistanceGain,
                  [=](int x) { return flow.distance(2 * x, 4 * parent.u[x / 2], 4 * parent.v[x / 2]); });
    };
    return {measuredClues(fit.size(), kRoundClues, pool, measureFine),
            measuredClues(input.fields[1].forward.size(), kWideRoundClues, pool, measureWide)};
}

} // namespace cv::flowfields
