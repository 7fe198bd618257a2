#include "pipeline.hpp"

#include "densify/confidence.hpp"
#include "densify/interpolation.hpp"
#include "densify/refinement.hpp"
#include "densify/rematch.hpp"
#include "filter/regions.hpp"
#include "filter/sparsify.hpp"
#include "search/search.hpp"

#include <cstring>

namespace cv::flowfields
{
namespace
{

/// What the outlier filter leaves of the first of the fields.
Survivors filterField(const std::vector<Field>& fields, const Options& options)
{
    Survivors survivors = checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return survivors;
}

bool isSamePicture(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && a.type() == b.type() && std::memcmp(a.data, b.data, a.total() * a.elemSize()) == 0;
}

} // namespace

Pipeline::Pipeline(FramePair frames, const Options& options_, FeatureCache& cache)
    : options(options_), schedule(scaleSchedule(frames.first.size(), options.schedule)),
      describer(options.features, frames.first, frames.second)
{
    const bool isCached = isSamePicture(cache.frame, frames.first);
    if (isCached)
        firstFeatures = std::move(cache.features);
    cache = {};
    if (!isCached)
        firstFeatures = describer.describe(frames.first, patchScalesOf(schedule));
    secondFeatures = describer.describe(frames.second, patchScalesOf(schedule));
    // An extractor's features depend on both frames, and on settings that can change behind our back.
    if (!options.features.extractor)
        cache = {frames.second.clone(), secondFeatures};
    first = {std::move(frames.first), firstFeatures.lab};
    second = {std::move(frames.second), secondFeatures.lab};
}

Field Pipeline::searchForward(const Mat2f& hints) const
{
    return searchFields(firstFeatures, secondFeatures, schedule, 0, options, hints)[0];
}

void Pipeline::match(const Mat2f& hints)
{
    const std::vector<Field> fields = searchFields(firstFeatures, secondFeatures, schedule, options.consistency.checks, options, hints);
    secondFeatures = {};
    field = fields[0];
    survivors = filterField(fields, options);
    matches = sparsify(field, survivors, options.sparsify);
}

Matches Pipeline::matchWarped(const Mat2f& flow, int pass) const
{
    const WarpedFrame warped(second.bytes, flow);
    Options again = options;
    again.schedule.randomSeed ^= pass + 1;
    again.consistency.threshold *= 1.f;
    again.schedule.wideIterations = 4;
    again.schedule.iterations = 8;
    again.schedule.finestIterations = 4;
    again.schedule.searchRadius *= 1.f;
    again.seeds.treeStep = 2;
    const std::vector<Field> fields = searchFields(firstFeatures, describer.describe(warped.image, patchScalesOf(schedule)),
                                                   scaleSchedule(flow.size(), again.schedule), options.consistency.checks, again);
    return warped.unwarp(sparsify(fields[0], filterField(fields, again), options.sparsify));
}

Mat2f Pipeline::forwardFlow()
{
    for (int pass = 0; pass < options.interpolation.rematchPasses; ++pass)
    {
        InterpolationOptions o = options.interpolation;
        o.method = 1;
        const Mat2f estimate = interpolateMatches(first, second, matches, o);
        matches = matchWarped(estimate, pass);
    }
    firstFeatures = {};
    Mat2f flow = interpolateMatches(first, second, matches, options.interpolation);
    refineFlow(first, second, options.refinement, flow);
    return flow;
}

Mat2f Pipeline::backwardFlow() const
{
    InterpolationOptions interpolation = options.interpolation;
    interpolation.edgeMap = Mat1f();
    Mat2f flow = interpolateMatches(second, first, reversedMatches(matches, first.lab.size()), interpolation);
    refineFlow(second, first, options.refinement, flow);
    return flow;
}

Mat1f Pipeline::confidenceOf(const Mat2f& flow) const
{
    return flowConfidence(first.lab, second.lab, flow, field, survivors.valid);
}

} // namespace cv::flowfields
