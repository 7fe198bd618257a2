#include "pipeline.hpp"

#include "densify/confidence.hpp"
#include "densify/interpolation.hpp"
#include "densify/refinement.hpp"
#include "densify/rematch.hpp"
#include "filter/regions.hpp"
#include "filter/sparsify.hpp"
#include "search/search.hpp"

#include <cstring>
#include <utility>

namespace cv::flowfields {
namespace {

/// What the outlier filter leaves of the first of the fields.
Survivors filterField(const std::vector<Field>& fields, const Options& options)
{
    Survivors survivors =
        checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return survivors;
}

bool isSamePicture(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && a.type() == b.type() &&
           std::memcmp(a.data, b.data, a.total() * a.elemSize()) == 0;
}

} // namespace

Pipeline::Pipeline(const FramePair& frames, const Options& options_, FeatureCache& cache)
    : options(options_), resolution(frames.first.size(), options.pyramidLevel),
      first{resolution.shrinkImage(frames.first), {}}, second{resolution.shrinkImage(frames.second), {}},
      schedule(scaleSchedule(first.bytes.size(), options.schedule)),
      describer(options.features, first.bytes, second.bytes)
{
    FeatureCache previous = std::exchange(cache, {});
    if (!isSamePicture(previous.frame, first.bytes))
    {
        previous = {};
        previous.features = describer.describe(first.bytes, patchScalesOf(schedule));
    }
    firstFeatures = std::move(previous.features);
    secondFeatures = describer.describe(second.bytes, patchScalesOf(schedule));
    // An extractor's features depend on both frames, and on settings that can change behind our back.
    if (!options.features.extractor)
        cache = {second.bytes.clone(), secondFeatures};
    first.lab = firstFeatures.lab;
    second.lab = secondFeatures.lab;
}

Field Pipeline::forwardFieldAlone(const Mat2f& hints) const
{
    return resolution.enlargeField(
        searchFields(firstFeatures, secondFeatures, schedule, 0, options, resolution.shrinkFlow(hints))[0]);
}

void Pipeline::match(const Mat2f& hints)
{
    const std::vector<Field> fields =
        searchFields(firstFeatures, secondFeatures, schedule, options.consistency.checks, options,
                     resolution.shrinkFlow(hints));
    secondFeatures = {};
    wasHinted = !hints.empty();
    field = fields[0];
    survivors = filterField(fields, options);
    matches = sparsify(field, survivors, options.sparsify);
}

Matches Pipeline::matchWarped(int pass) const
{
    const WarpedFrame warped(second.bytes, flow);
    // The caller's hints live on in the estimate, which is no motion in the warped frame. Otherwise the
    // estimate is no hint, since it would confirm its own mistakes.
    const Mat2f hints = wasHinted ? Mat2f(flow.size(), Vec2f()) : Mat2f();
    Options again = options;
    again.schedule.randomSeed ^= pass + 1;
    const std::vector<Field> fields =
        searchFields(firstFeatures, describer.describe(warped.image, patchScalesOf(schedule)), schedule,
                     options.consistency.checks, again, hints);
    return warped.unwarp(sparsify(fields[0], filterField(fields, again), options.sparsify));
}

Mat2f Pipeline::forwardFlow()
{
    InterpolationOptions interpolation = options.interpolation;
    interpolation.edgeMap = resolution.shrinkImage(interpolation.edgeMap);
    for (int pass = 0; pass < interpolation.rematchPasses; ++pass)
    {
        flow = interpolateMatches(first, second, matches, interpolation);
        matches = matchWarped(pass);
    }
    firstFeatures = {};
    flow = interpolateMatches(first, second, matches, interpolation);
    refineFlow(first, second, options.refinement, flow);
    return resolution.enlargeFlow(flow);
}

Mat2f Pipeline::backwardFlow() const
{
    InterpolationOptions interpolation = options.interpolation;
    interpolation.edgeMap = Mat1f();
    Mat2f backward = interpolateMatches(second, first, reversedMatches(matches, flow.size()), interpolation);
    refineFlow(second, first, options.refinement, backward);
    return resolution.enlargeFlow(backward);
}

Mat1f Pipeline::confidence() const
{
    return resolution.enlargeImage(flowConfidence(first.lab, second.lab, flow, field, survivors.valid));
}

} // namespace cv::flowfields
