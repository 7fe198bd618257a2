#include "searched_pair.hpp"

#include <densify/interpolation.hpp>
#include <densify/refinement.hpp>
#include <filter/regions.hpp>
#include <filter/sparsify.hpp>
#include <search/search.hpp>

namespace tools {

using namespace stages;

SearchedPair::SearchedPair(const TestPair& pair, Options options_)
    : options(std::move(options_)), frames(prepareFrames(pair.first, pair.second, options.maxMegapixels)),
      schedule(scaleSchedule(frames.first.size(), options.schedule))
{
    const FrameDescriber describer(options.features, frames.first, frames.second);
    first = describer.describe(frames.first, patchScalesOf(schedule));
    second = describer.describe(frames.second, patchScalesOf(schedule));
}

std::vector<Field> SearchedPair::fields(int backwardFields) const
{
    return searchFields(first, second, schedule, backwardFields, options);
}

cv::Mat2f SearchedPair::denseFlow(const std::vector<Field>& found) const
{
    Survivors survivors = checkConsistency(found[0], {found.begin() + 1, found.end()}, options.consistency);
    removeSmallRegions(found[0], options.regions, survivors.valid);
    const FrameView from{frames.first, first.lab}, to{frames.second, second.lab};
    cv::Mat2f flow =
        interpolateMatches(from, to, sparsify(found[0], survivors, options.sparsify), options.interpolation);
    refineFlow(from, to, options.refinement, flow);
    return flow;
}

Options conferenceOptions(int k)
{
    Options options = presetOptions(FlowFields::PRESET_ORIGINAL, FlowFields::DATA_CENSUS);
    options.schedule.coarsestScale = k;
    return options;
}

} // namespace tools
