// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "steps.hpp"

#include "filter/evidence.hpp"
#include "filter/median.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

/// The lean search's forward field, and its one backward field `backwardFields` times.
std::vector<Field> leanFields(const DescribedPair& pair, int backwardFields, const Options& options,
                              const Mat2f& hints)
{
    BufferPool pool;
    const auto pyramidOf = [&](const FrameView& frame) {
        return buildPyramid(frame.bytes, options.cascade.pyramidLevels(), pool);
    };
    Cascade cascade({pyramidOf(pair.first), pyramidOf(pair.second), hints}, options.cascade,
                    options.refinement, options.schedule.randomSeed, FitNetwork::builtIn(), pool);
    const FieldPair& found = cascade.finestFields();
    std::vector<Field> fields(1 + backwardFields, asField(found.backward, pair.first.bytes.size()));
    fields[0] = asField(found.forward, pair.first.bytes.size());
    return fields;
}

} // namespace

std::vector<Scale> scheduleOf(Size frameSize, const Options& options)
{
    return options.usesLeanSearch() ? std::vector<Scale>() : scaleSchedule(frameSize, options.schedule);
}

DescribedPair describePair(const FramePair& frames, const Options& options, FeatureCache& cache)
{
    const FrameDescriber describer(options.features, frames.first, frames.second);
    const std::vector<Scale> schedule = scheduleOf(frames.first.size(), options);
    if (!isSamePicture(cache.frame, frames.first))
        cache = {};
    const FrameFeatures first =
        describer.describe(frames.first, patchScalesOf(schedule), std::exchange(cache, {}).features);
    const FrameFeatures second = describer.describe(frames.second, patchScalesOf(schedule));
    if (describer.isReusable())
        cache = {frames.second.clone(), second};
    return {describer, schedule, {frames.first, first.lab}, {frames.second, second.lab}, first, second};
}

std::vector<Field> searchPair(DescribedPair pair, int backwardFields, const Options& options,
                              const Mat2f& hints)
{
    CV_INSTRUMENT_REGION();
    std::vector<Field> fields =
        options.usesLeanSearch()
            ? leanFields(pair, backwardFields, options, hints)
            : searchFields(std::move(pair.firstFeatures), std::move(pair.secondFeatures), pair.schedule,
                           backwardFields, {options.cost, options.seeds, options.schedule.randomSeed}, hints);
    for (Field& field : fields)
        if (options.medianRadius > 0)
            field.flow = weightedMedian(field, options.medianRadius);
    return fields;
}

Matching filterFields(const std::vector<Field>& fields, const Options& options)
{
    CV_INSTRUMENT_REGION();
    Survivors survivors =
        checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return {fields[0], survivors.valid, sparsify(fields[0], survivors, options.sparsify)};
}

Matches evidentMatches(const Matches& matches, const FramePair& frames, const Options& options)
{
    CV_INSTRUMENT_REGION();
    return options.minMotionEvidence > 0
               ? withEvidenceOfMotion(matches, toGrey(frames.first), toGrey(frames.second),
                                      options.sparsify.cellSize, options.minMotionEvidence)
               : matches;
}

Matching matchPair(DescribedPair pair, const Options& options, const Mat2f& hints)
{
    const FramePair frames{pair.first.bytes, pair.second.bytes};
    Matching found =
        filterFields(searchPair(std::move(pair), options.consistency.checks, options, hints), options);
    // The caller's hints are evidence of their own.
    if (hints.empty())
        found.matches = evidentMatches(found.matches, frames, options);
    return found;
}

Mat2f flowFromMatches(const FrameView& first, const FrameView& second, const Matches& matches,
                      const Options& options)
{
    Mat2f flow = interpolateMatches(first, second, matches, options.interpolation);
    // The lean search's fractions are rough, and an interpolator does not even them out as the learned fit
    // does.
    constexpr int kMoreAfterLeanSearch = 3;
    RefinementOptions refinement = options.refinement;
    refinement.iterations += options.usesLeanSearch() && refinement.iterations > 0 ? kMoreAfterLeanSearch : 0;
    refineFlow(first, second, refinement, flow);
    return flow;
}

} // namespace cv::flowfields
