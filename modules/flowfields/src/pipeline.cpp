#include "pipeline.hpp"

#include "densify/confidence.hpp"
#include "densify/interpolation.hpp"
#include "densify/refinement.hpp"
#include "densify/rematch.hpp"
#include "filter/consistency.hpp"
#include "filter/median.hpp"
#include "filter/regions.hpp"
#include "filter/sparsify.hpp"
#include "search/search.hpp"

#include <cstring>
#include <utility>

namespace cv::flowfields {
namespace {

std::vector<Field> rawFields(FrameFeatures first, FrameFeatures second, const std::vector<Scale>& schedule,
                             int backwardFields, const Options& options, const Mat2f& hints)
{
    std::vector<Field> fields =
        searchFields(std::move(first), std::move(second), schedule, backwardFields, options, hints);
    for (Field& field : fields)
        if (options.medianRadius > 0)
            field.flow = weightedMedian(field, options.medianRadius);
    return fields;
}

Matching matchFeatures(FrameFeatures first, FrameFeatures second, const std::vector<Scale>& schedule,
                       const Options& options, const Mat2f& hints)
{
    const std::vector<Field> fields =
        rawFields(std::move(first), std::move(second), schedule, options.consistency.checks, options, hints);
    Survivors survivors =
        checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return {fields[0], survivors.valid, sparsify(fields[0], survivors, options.sparsify)};
}

bool isSamePicture(const Mat& a, const Mat& b)
{
    return a.size() == b.size() && a.type() == b.type() &&
           std::memcmp(a.data, b.data, a.total() * a.elemSize()) == 0;
}

/// Every second pixel is enough for a warp.
ScheduleOptions draftOptions(ScheduleOptions options)
{
    options.finestScale = std::max(options.finestScale, 1);
    return options;
}

} // namespace

Pipeline::Pipeline(const FramePair& frames, const Options& options_, FeatureCache& cache_)
    : options(options_), cache(cache_), resolution(frames.first.size(), options.pyramidLevel),
      first{resolution.shrinkImage(frames.first), {}}, second{resolution.shrinkImage(frames.second), {}},
      describer(options.features, first.bytes, second.bytes),
      schedule(scaleSchedule(first.bytes.size(), options.schedule)),
      draftSchedule(scaleSchedule(first.bytes.size(), draftOptions(options.schedule)))
{
}

FrameFeatures Pipeline::describeFrames(const std::vector<Scale>& scales)
{
    if (!isSamePicture(cache.frame, first.bytes))
        cache = {};
    firstFeatures = describer.describe(first.bytes, patchScalesOf(scales), std::exchange(cache, {}).features);
    FrameFeatures secondFeatures = describer.describe(second.bytes, patchScalesOf(scales));
    if (describer.isReusable())
        cache = {second.bytes.clone(), secondFeatures};
    first.lab = firstFeatures.lab;
    second.lab = secondFeatures.lab;
    return secondFeatures;
}

Field Pipeline::field(const Mat2f& hints)
{
    FrameFeatures secondFeatures = describeFrames(schedule);
    return resolution.enlargeField(rawFields(std::move(firstFeatures), std::move(secondFeatures), schedule, 0,
                                             options, resolution.shrinkFlow(hints))[0]);
}

Matching Pipeline::matching(const Mat2f& hints)
{
    FrameFeatures secondFeatures = describeFrames(schedule);
    const Matching result = matchFeatures(std::move(firstFeatures), std::move(secondFeatures), schedule,
                                          options, resolution.shrinkFlow(hints));
    return {resolution.enlargeField(result.field), result.valid, resolution.enlargeMatches(result.matches)};
}

Matches Pipeline::rematch(const Mat2f& flow, bool wasHinted, int pass)
{
    const WarpedFrame warped(second.bytes, flow);
    // The caller's hints live on in the estimate, which is no motion in the warped frame. Otherwise the
    // estimate is no hint, since it would confirm its own mistakes.
    const Mat2f hints = wasHinted ? Mat2f(flow.size(), Vec2f()) : Mat2f();
    Options again = options;
    again.schedule.randomSeed ^= pass + 1;
    const bool isLast = pass + 1 == options.interpolation.rematchPasses;
    const std::vector<Scale>& scales = isLast ? schedule : draftSchedule;
    FrameFeatures own = describer.describe(first.bytes, patchScalesOf(scales),
                                           isLast ? std::exchange(firstFeatures, {}) : firstFeatures);
    return warped.unwarp(matchFeatures(std::move(own),
                                       describer.describe(warped.image, patchScalesOf(scales)), scales, again,
                                       hints)
                             .matches);
}

DenseFlow Pipeline::denseFlow(const Mat2f& hints, Extra extra)
{
    InterpolationOptions interpolation = options.interpolation;
    interpolation.edgeMap = resolution.shrinkImage(interpolation.edgeMap);
    const int passes = interpolation.rematchPasses;
    const std::vector<Scale>& scales = passes > 0 ? draftSchedule : schedule;
    FrameFeatures secondFeatures = describeFrames(scales);
    Matching found = matchFeatures(passes > 0 ? firstFeatures : std::exchange(firstFeatures, {}),
                                   std::move(secondFeatures), scales, options, resolution.shrinkFlow(hints));
    for (int pass = 0; pass < passes; ++pass)
        found.matches =
            rematch(interpolateMatches(first, second, found.matches, interpolation), !hints.empty(), pass);
    Mat2f flow = interpolateMatches(first, second, found.matches, interpolation);
    refineFlow(first, second, options.refinement, flow);

    DenseFlow result{resolution.enlargeFlow(flow), {}};
    if (extra == Extra::Confidence)
        result.extra =
            resolution.enlargeImage(flowConfidence(first.lab, second.lab, flow, found.field, found.valid));
    if (extra == Extra::Backward)
    {
        interpolation.edgeMap = Mat1f();
        Mat2f backward =
            interpolateMatches(second, first, reversedMatches(found.matches, flow.size()), interpolation);
        refineFlow(second, first, options.refinement, backward);
        result.extra = resolution.enlargeFlow(backward);
    }
    return result;
}

} // namespace cv::flowfields
