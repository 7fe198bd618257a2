// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "fit_cues.hpp"

#include "affine_fit.hpp"
#include "cue_writer.hpp"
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
        std::for_each_n(landings.row(y), cells.width, [=](int target) { ++origin[target]; });
    return counts;
}

/// The missing pixels with those near wide holes, whose fill does not resemble the image.
MissingData unreliablePixelsOf(const FramePair& pair)
{
    const MissingData missing = pair.missing();
    return missing.isAny() ? MissingData{withMargins(missing.first), withMargins(missing.second)} : missing;
}

/// The targets of the second frame that a fitted flow takes up. A hidden cell's match ends on a target that
/// another cell explains well, and that of a limb which the fit has lost does not.
class UniquenessCues
{
public:
    UniquenessCues(const FitInput& input, const CellPlanes& fit, const BufferPool& pool)
        : errors(fit.size(), 2, pool), landings(landingsOf(fit, pool)), counts(fit.size(), 1, pool),
          best(fit.size(), 1, pool)
    {
        const Size cells = fit.size();
        parallelForRows(cells, 6, [&](Range rows) {
            CueWriter measure(cells);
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
                std::fill_n(best.row(y), cells.width, kWithoutArrival);
            }
        });
        float *count = counts.row(0), *least = best.row(0);
        for (int y = 0; y < cells.height; ++y)
        {
            const int *target = landings.row(y), *stays = landings.row(y, 1);
            const float *light = errors.row(y, 0), *chroma = errors.row(y, 1);
            for (int x = 0; x < cells.width; ++x)
                if (stays[x])
                {
                    ++count[target[x]];
                    least[target[x]] = std::min(least[target[x]], light[x] + chroma[x]);
                }
        }
    }

    /// How many fitted cells land on each of these targets, and the least colour error among them.
    void addCuesAt(const int* targets, CueWriter& cues) const
    {
        cues.add(kCountGain, [=, count = counts.row(0)](int x) { return count[targets[x]]; });
        cues.add(kColourGain, [=, least = best.row(0)](int x) { return least[targets[x]]; });
    }

    /// The differences in lightness and in chroma between both ends of the fitted flow.
    const CellPlanes errors;
    const PlaneStack<int> landings;

private:
    static constexpr float kWithoutArrival = 64 * kLabUnit;

    const CellPlanes counts, best;
};

} // namespace

Activations cuesOfField(const FramePair& pair, const FieldPair& fields, const CellPlanes& coarser)
{
    CV_INSTRUMENT_REGION();
    const CellPlanes& field = fields.forward;
    const LabImage &first = pair.first.lab(), &second = pair.second.lab();
    const CellMatcher matcher(pair.first.form<CompactDescriptors>(), pair.second.form<CompactDescriptors>());
    const PlaneStack<int> arrivals = arrivalsOf(fields.backward, pair.pool());
    const MissingData missing = unreliablePixelsOf(pair);
    return measuredCues(field.size(), kFieldCues, pair.pool(), [&](CueWriter& cues, int y) {
        const FlowRow match(field, y);
        const float* cost = field.row(y, kMatchCost);
        cues.add(kCostGain, [=](int x) { return cost[x]; });
        for (const FieldPlane rise : {kRiseAlongX, kRiseAlongY})
            cues.add(kCostChangeGain, [values = field.row(y, rise)](int x) { return values[x]; });
        cues.add(kCostChangeGain, [=, still = cues.costsOf(matcher, nullptr)](int x) {
            return static_cast<float>(still[x]) - cost[x];
        });
        const float* backwardCost = cues.addRoundTrip(match, fields.backward);
        cues.add(kCostChangeGain, [=](int x) { return cost[x] - backwardCost[x]; });
        cues.add(kCountGain, [counts = arrivals.row(y)](int x) { return static_cast<float>(counts[x]); });
        cues.add(kLengthGain, [=](int x) { return match.distance(x, 0, 0); });
        cues.addRoom(match, first.size());
        cues.addSteps(field);
        if (coarser.empty())
            cues.addConstant(kDistanceGain, 0);
        else
            cues.add(kDistanceGain, [=, parent = FlowRow(coarser, y / 2)](int x) {
                return match.distance(x, 2 * parent.u[x / 2], 2 * parent.v[x / 2]);
            });

        const auto own = cues.coloursOf(first, y, 0), below = cues.coloursOf(first, cues.rowBelow(), 1);
        cues.add(
            kColourGain, [=](int x) { return own.lightnessStep(x, own, x + 1); }, 1);
        cues.add(kColourGain, [=](int x) { return own.lightnessStep(x, below, x); });
        cues.add(
            kColourGain, [=](int x) { return std::abs(own.lightnessStep(x, own, x + 1)); }, 1);
        cues.add(kColourGain, [=](int x) { return std::abs(own.lightnessStep(x, below, x)); });
        cues.add(
            kColourGain, [=](int x) { return own.chromaStep(x, own, x + 1); }, 1);
        cues.add(kColourGain, [=](int x) { return own.chromaStep(x, below, x); });
        cues.add(kColourGain,
                 [=, still = cues.coloursOf(second, y, 1)](int x) { return own.step(x, still); });
        cues.add(kColourGain,
                 [=, moved = cues.coloursAfter(match, second)](int x) { return own.step(x, moved); });
        if (missing.isAny())
            cues.add(kFlagGain, [ownRow = missing.first[2 * y], otherRow = missing.second[2 * y]](int x) {
                return ownRow[2 * x] ? 2.f : otherRow[2 * x] ? 0.5f : 0.f;
            });
        else
            cues.addConstant(kFlagGain, 0);
        cues.addMissingAtEnd(match, missing.second);
    });
}

Activations cuesOfPrior(const FramePair& pair, const FieldPair& fields, const Prior& prior)
{
    const CellPlanes& field = fields.forward;
    const LabImage &first = pair.first.lab(), &second = pair.second.lab();
    const CellMatcher matcher(pair.first.form<CompactDescriptors>(), pair.second.form<CompactDescriptors>());
    const Mat1b missing = unreliablePixelsOf(pair).second;
    return measuredCues(field.size(), kPriorCues, pair.pool(), [&](CueWriter& cues, int y) {
        for (const bool flag :
             {pair.mayStandStill, prior.isFinest, prior.refinesSharply, !prior.ratings.empty()})
            cues.addConstant(kFlagGain, flag ? 1 : 0);
        const FlowRow flow(prior.flow, y), match(field, y);
        const auto addRating = [&](int rating) {
            if (prior.ratings.empty())
                return cues.addConstant(kFlagGain, 0);
            cues.add(kFlagGain,
                     [probability = prior.ratings.row(y / 2, rating)](int x) { return probability[x / 2]; });
        };
        addRating(kProbabilityRight + 2);
        cues.add(kDistanceGain, [=](int x) { return flow.distance(x, match, x); });
        cues.add(kCostChangeGain, [cost = field.row(y, kMatchCost), own = cues.costsOf(matcher, &flow)](
                                      int x) { return static_cast<float>(own[x]) - cost[x]; });
        cues.addSteps(prior.flow);
        cues.addRoom(flow, first.size());
        const auto own = cues.coloursOf(first, y, 0), moved = cues.coloursAfter(flow, second);
        cues.add(kColourGain, [=](int x) { return own.step(x, moved); });
        cues.addRoundTrip(flow, fields.backward);
        addRating(kProbabilityVisible);
        cues.addMissingAtEnd(flow, missing);

        const DominantMotion& dominant = prior.dominant;
        for (const float share : {std::sqrt(dominant.distinctShare), std::sqrt(dominant.stillShare),
                                  dominant.agreeingShare, dominant.spread})
            cues.addConstant(kFlagGain, share);
        cues.addConstant(kStepGain, static_cast<float>(norm(dominant.flow)));
        cues.add(kStepGain,
                 [=, common = dominant.flow](int x) { return match.distance(x, common.x, common.y); });
    });
}

FitState cuesOfFit(const FitInput& input, const CellPlanes& fit, const BufferPool& pool)
{
    CV_INSTRUMENT_REGION();
    const UniquenessCues uniqueness(input, fit, pool);
    const auto measureFine = [&](CueWriter& cues, int y) {
        const FlowRow flow(fit, y);
        for (const FlowRow other : {FlowRow(input.fields[0].forward, y), FlowRow(input.prior, y)})
            cues.add(kStepGain, [=](int x) { return flow.distance(x, other, x); });
        cues.add(kStepGain, [=](int x) { return flow.distance(x, 0, 0); });
        cues.add(1, [support = fit.row(y, kSupport)](int x) { return std::sqrt(std::sqrt(support[x])); });
        cues.addSteps(fit);
        cues.addRoom(flow, input.first.size());
        cues.addRoundTrip(flow, input.fields[0].backward);
        for (const int plane : {0, 1})
            cues.add(kColourGain, [error = uniqueness.errors.row(y, plane)](int x) { return error[x]; });
        uniqueness.addCuesAt(uniqueness.landings.row(y), cues);
        uniqueness.addCuesAt(input.matchLandings.row(y), cues);
    };
    const auto measureWide = [&](CueWriter& cues, int y) {
        const FlowRow flow(fit, 2 * y), match(input.fields[1].forward, y),
            parent(input.fields[2].forward, y / 2);
        cues.add(kDistanceGain, [=](int x) { return flow.distance(2 * x, 2 * match.u[x], 2 * match.v[x]); });
        cues.add(kDistanceGain,
                 [=](int x) { return flow.distance(2 * x, 4 * parent.u[x / 2], 4 * parent.v[x / 2]); });
    };
    return {measuredCues(fit.size(), kRoundCues, pool, measureFine),
            measuredCues(input.fields[1].forward.size(), kWideRoundCues, pool, measureWide)};
}

} // namespace cv::flowfields
