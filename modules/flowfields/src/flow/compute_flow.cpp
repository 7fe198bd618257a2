// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "compute_flow.hpp"

#include "../common/parallel.hpp"
#include "../frame/contrast.hpp"
#include "../frame/enlargement.hpp"
#include "../paper/confidence.hpp"
#include "../paper/filter/known.hpp"
#include "../paper/paper_flow.hpp"
#include "aligned_frame.hpp"
#include "alignment.hpp"
#include "holes.hpp"

namespace cv::flowfields {
namespace {

/// The frames at their own size, and on the level that the stages work on.
struct PreparedPair
{
    FramePair whole, working;
};

PreparedPair prepared(const FramePair& pair, const Plan& plan, Frame* lastSecond)
{
    const FramePair whole = plan.stretchesContrast ? withFullContrast(pair) : pair;
    FramePair working = whole.level(plan.level);
    if (lastSecond)
    {
        if (working.first.isSameImage(*lastSecond))
            working.first = *lastSecond;
        *lastSecond = {};
        // The caller may write into their frame before the next call.
        if (plan.level == 0)
            working.second = working.second.detached();
        *lastSecond = working.second;
    }
    return {whole, working};
}

/// What either method finds on the working level.
struct WorkingFlow
{
    FlowPlanes forward, backward;
    Mat1f confidence;
    /// The level whose pixels the confidence has.
    int confidenceLevel = 0;
};

WorkingFlow byPaper(const FramePair& pair, const Plan& plan, const Extras& extras)
{
    const PaperFlow found = flowByPaperStages(pair, plan.paper);
    return {found.flow, extras.backward ? backwardFlowOf(found, pair, plan.paper) : FlowPlanes(),
            extras.confidence ? flowConfidence(pair, found.flow, found.matching.field, found.matching.valid)
                              : Mat1f(),
            plan.level};
}

WorkingFlow byCascade(Alignment& alignment, const Plan& plan, const Extras& extras)
{
    Cascade& cascade =
        alignment.cascade ? *alignment.cascade : alignment.cascade.emplace(alignment.pair, plan.cascade);
    const LevelEstimate& estimate = cascade.runTo(0);
    return {estimate.flow, extras.backward ? cascade.reversed().runTo(0).flow : FlowPlanes(),
            extras.confidence ? planeAsMatrix(estimate.ratings, kProbabilityRight + plan.level).clone()
                              : Mat1f(),
            plan.level + 1};
}

Mat2f finished(const FlowPlanes& flow, const FramePair& whole, int level, const Mat2f& buffer = {})
{
    Mat2f result = enlargedFlow(flow, level, whole.first, buffer);
    if (const MissingData missing = whole.missing(); missing.isAny())
        bridgeHoles(whole.first, missing, 1 << level, result);
    return result;
}

void clearWhereUnseen(const Mat2f& flow, const MissingData& missing, Mat1f& confidence)
{
    parallelFor(confidence.rows, [&](int y) {
        for (int x = 0; x < confidence.cols; ++x)
            if (!hasDataAtBothEnds({x, y}, flow(y, x), flow.size(), missing))
                confidence(y, x) = 0;
    });
}

/// The forward field and `backwardFields` backward ones. Our search gives a second of those from another
/// seed.
std::vector<Field> fieldsOf(const FramePair& pair, int backwardFields, const Plan& plan)
{
    if (plan.method == Method::Paper)
        return searchPair(describePair(pair, plan.paper), backwardFields, plan.paper);
    std::vector<Field> fields;
    for (int search = 0; search < std::max(backwardFields, 1); ++search)
    {
        CascadeOptions options = plan.cascade;
        options.randomSeed ^= search;
        const FieldPair found = Cascade(pair, options).fieldsOf(0);
        if (search == 0)
            fields.push_back(asField(found.forward, pair.size()));
        if (backwardFields > 0)
            fields.push_back(asField(found.backward, pair.size()));
    }
    return medianFiltered(std::move(fields), plan.paper);
}

Field enlargedField(const Field& field, int level, Size frameSize)
{
    return {frameSize, field.step << level, field.flow * (1 << level), field.error};
}

} // namespace

DenseFlow computeFlow(const FramePair& pair, const Plan& plan, const Extras& extras, Frame* lastSecond)
{
    CV_INSTRUMENT_REGION();
    auto [whole, working] = prepared(pair, plan, lastSecond);
    working.keepsFirst = working.keepsFirst || (extras.backward && plan.method == Method::Learned);
    Alignment alignment = plan.alignsFrames ? alignFrames(working, plan.cascade) : Alignment{working};

    WorkingFlow found = plan.method == Method::Paper ? byPaper(alignment.pair, plan, extras)
                                                     : byCascade(alignment, plan, extras);

    if (alignment.motion)
        addMotionForwards(*alignment.motion, found.forward);
    if (alignment.motion && extras.backward)
        addMotionBackwards(*alignment.motion, found.backward);
    DenseFlow result{finished(found.forward, whole, plan.level, extras.forwardBuffer), {}, {}};
    if (extras.backward)
        result.backward = finished(found.backward, whole.reversed(), plan.level);
    if (extras.confidence)
    {
        result.confidence = enlargedMap(found.confidence, found.confidenceLevel, pair.size());
        clearWhereUnseen(result.forward, pair.missing(), result.confidence);
    }
    return result;
}

Field computeField(const FramePair& pair, const Plan& plan, Frame* lastSecond)
{
    const FramePair working = prepared(pair, plan, lastSecond).working;
    return enlargedField(fieldsOf(working, 0, plan)[0], plan.level, pair.size());
}

Matching computeMatching(const FramePair& pair, const Plan& plan, Frame* lastSecond)
{
    const FramePair working = prepared(pair, plan, lastSecond).working;
    const Matching found = filterFields(fieldsOf(working, plan.paper.consistency.checks, plan), plan.paper);
    const Matches matches =
        evidentMatches(found.matches, working, plan.paper).enlarged(plan.level, pair.size());
    Matching whole{enlargedField(found.field, plan.level, pair.size()), found.valid,
                   betweenKnownPixels(matches, pair.missing())};
    clearMissingSamples(whole.field, pair.missing(), whole.valid);
    return whole;
}

} // namespace cv::flowfields
