// The experiments run the library's own pipeline, and its steps where they look between them.
#pragma once

#include "api/presets.hpp"
#include "evaluation/test_pair.hpp"
#include "flow/pipeline.hpp"

namespace tools {

namespace stages = cv::flowfields;

/// The conference version with census, from every 2^k-th pixel on.
inline stages::Options conferenceOptions(int k)
{
    stages::Options options =
        stages::presetOptions(stages::FlowFields::PRESET_ORIGINAL, stages::FlowFields::DATA_CENSUS);
    options.schedule.coarsestScale = k;
    return options;
}

inline stages::DescribedPair described(const TestPair& pair, const stages::Options& options)
{
    stages::FeatureCache unused;
    return stages::describePair(stages::prepareFrames(pair.first, pair.second, options.maxMegapixels),
                                options, unused);
}

/// What calcField computes.
inline stages::Field rawField(const TestPair& pair, const stages::Options& options)
{
    stages::FeatureCache unused;
    return stages::computeField(stages::prepareFrames(pair.first, pair.second, options.maxMegapixels), {},
                                options, unused);
}

/// What calc makes of a forward field and its backward ones, in the paper's presets.
inline cv::Mat2f denseFlowOf(const stages::DescribedPair& pair, const std::vector<stages::Field>& fields,
                             const stages::Options& options)
{
    return stages::flowFromMatches(pair.first, pair.second, stages::filterFields(fields, options).matches,
                                   options);
}

} // namespace tools
