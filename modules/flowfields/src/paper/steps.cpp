// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "steps.hpp"

#include "filter/evidence.hpp"
#include "filter/known.hpp"
#include "filter/median.hpp"

#include <utility>

namespace cv::flowfields {

DescribedPair describePair(const FramePair& pair, const PaperOptions& options)
{

    const FrameDescriber describer(options.features, pair);
    const std::vector<Scale> schedule = scaleSchedule(pair.size(), options.schedule);
    const auto featuresOf = [&](const Frame& frame, bool isUsedAgain) {
        FrameFeatures& kept = frame.form<FrameFeatures>();
        FrameFeatures features = describer.describe(frame, patchScalesOf(schedule), std::exchange(kept, {}));
        if (isUsedAgain && describer.isReusable())
            kept = features;
        return features;
    };
    return {pair, schedule, featuresOf(pair.first, pair.keepsFirst),
            featuresOf(pair.second, /*isUsedAgain=*/true)};
}

std::vector<Field> searchPair(DescribedPair pair, int backwardFields, const PaperOptions& options)
{
    CV_INSTRUMENT_REGION();
    return medianFiltered(searchFields(std::move(pair.firstFeatures), std::move(pair.secondFeatures),
                                       pair.schedule, backwardFields,
                                       {options.cost, options.seeds, options.schedule.randomSeed},
                                       pair.frames.hints),
                          options);
}

std::vector<Field> medianFiltered(std::vector<Field> fields, const PaperOptions& options)
{
    for (Field& field : fields)
        if (options.medianRadius > 0)
            field.flow = weightedMedian(field, options.medianRadius);
    return fields;
}

Matching filterFields(const std::vector<Field>& fields, const PaperOptions& options)
{
    CV_INSTRUMENT_REGION();
    Survivors survivors =
        checkConsistency(fields[0], {fields.begin() + 1, fields.end()}, options.consistency);
    removeSmallRegions(fields[0], options.regions, survivors.valid);
    return {fields[0], survivors.valid, sparsify(fields[0], survivors, options.sparsify)};
}

Matching matchPair(DescribedPair pair, const PaperOptions& options)
{
    return filterFields(searchPair(std::move(pair), options.consistency.checks, options), options);
}

Matches evidentMatches(const Matches& matches, const FramePair& pair, const PaperOptions& options)
{
    CV_INSTRUMENT_REGION();
    // The caller's hints are evidence of their own.
    const bool needsEvidence = options.minMotionEvidence > 0 && pair.hints.empty();
    return betweenKnownPixels(
        needsEvidence ? withEvidenceOfMotion(matches, toGrey(pair.first.bytes()), toGrey(pair.second.bytes()),
                                             options.sparsify.cellSize, options.minMotionEvidence)
                      : matches,
        pair.missing());
}

FlowPlanes flowFromMatches(const FramePair& pair, const Matches& matches, const PaperOptions& options)
{
    FlowPlanes flow = planesOf(interpolateMatches(pair, matches, options.interpolation), {});
    // The frames' pool would keep the equations' memory, which the next call's search cannot use.
    refineFlow(pair, options.refinement, {}, flow, BufferPool());
    return flow;
}

} // namespace cv::flowfields
