// The experiments run the library's own pipeline, and its steps where they look between them.
#pragma once

#include "api/presets.hpp"
#include "evaluation/test_pair.hpp"
#include "flow/compute_flow.hpp"
#include "frame/input.hpp"

namespace flowfields::io {

namespace stages = cv::flowfields;

/// The conference version with census, from every 2^k-th pixel on.
inline stages::PaperOptions conferenceOptions(int k)
{
    stages::PaperOptions options =
        planOf(stages::presetOptions(stages::FlowFields::PRESET_ORIGINAL, stages::FlowFields::DATA_CENSUS))
            .paper;
    options.schedule.coarsestScale = k;
    return options;
}

inline stages::DescribedPair described(const TestPair& pair, const stages::PaperOptions& options)
{
    return stages::describePair(
        stages::prepareFrames(pair.first, pair.second, stages::Options().maxMegapixels), options);
}

/// What calcField computes.
inline stages::Field rawField(const TestPair& pair, const stages::PaperOptions& options)
{
    return searchPair(described(pair, options), 0, options)[0];
}

/// What calc makes of a forward field and its backward ones, in the paper's presets.
inline cv::Mat2f denseFlowOf(const stages::DescribedPair& pair, const std::vector<stages::Field>& fields,
                             const stages::PaperOptions& options)
{
    return interleaved(flowFromMatches(pair.frames, filterFields(fields, options).matches, options));
}

} // namespace flowfields::io
