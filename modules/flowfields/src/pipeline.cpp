#include "pipeline.hpp"

#include "densify/interpolation.hpp"
#include "densify/refinement.hpp"
#include "filter/regions.hpp"
#include "filter/sparsify.hpp"
#include "search/search.hpp"

namespace cv::flowfields
{

std::vector<Field> computeFields(const FramePair& frames, int backwardFields, const Options& options)
{
    const std::vector<Scale> schedule = scaleSchedule(frames.first.size(), options.schedule);
    const FrameDescriber describer(options.features, frames.first, frames.second);
    return searchFields(describer.describe(frames.first, patchScalesOf(schedule)),
                        describer.describe(frames.second, patchScalesOf(schedule)), schedule, backwardFields,
                        options);
}

Survivors filterField(const std::vector<Field>& fields, const Options& options)
{
    Survivors survivors = checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return survivors;
}

Matches computeMatches(const FramePair& frames, const Options& options)
{
    const std::vector<Field> fields = computeFields(frames, options.consistency.checks, options);
    return sparsify(fields[0], filterField(fields, options), options.sparsify);
}

Mat2f computeFlow(const FramePair& frames, const Options& options)
{
    const Mat& edges = options.interpolation.edgeMap;
    if (!edges.empty() && edges.size() != frames.first.size())
        CV_Error_(Error::StsUnmatchedSizes,
                  ("the edge map is %dx%d but I0 is %dx%d: set the edge map of this frame, or clear it with "
                   "noArray()",
                   edges.cols, edges.rows, frames.first.cols, frames.first.rows));
    const Matches matches = computeMatches(frames, options);
    Mat2f flow = interpolateMatches(frames, matches, options.interpolation);
    refineFlow(frames, options.refinement, flow);
    return flow;
}

} // namespace cv::flowfields
