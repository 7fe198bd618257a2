// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "plan.hpp"

#include "alignment.hpp"

namespace cv::flowfields {
namespace {

/// The lean search's fractions are rough, and an interpolator does not even them out as the learned fit does.
constexpr int kMoreRefinementAfterLeanSearch = 3;

auto leanSearchOf(const CascadeOptions& options)
{
    return [options](const FramePair& pair, int randomSeed) {
        CascadeOptions seeded = options;
        seeded.randomSeed = randomSeed;
        const FieldPair fields = Cascade(pair, seeded).fieldsOf(0);
        return std::pair(asField(fields.forward, pair.size()), asField(fields.backward, pair.size()));
    };
}

} // namespace

Plan planOf(const Options& options)
{
    Plan plan{options.pyramidLevel, options.stretchContrast, options.alignFrames,
              Way::Paper,           options.paper,           options.cascade};
    plan.paper.refinement = plan.cascade.refinement = options.refinement;
    plan.paper.schedule.randomSeed = plan.cascade.randomSeed = options.randomSeed;

    // The lean search compares its own form of the compact descriptor, and no other.
    const FeatureOptions& features = options.paper.features;
    const bool searchesLean = options.search == FlowFields::SEARCH_LEAN &&
                              features.dataTerm == FlowFields::DATA_COMPACT && !features.extractor;
    if (searchesLean)
        plan.paper.otherSearch = leanSearchOf(plan.cascade);

    InterpolationOptions& interpolation = plan.paper.interpolation;
    const bool interpolates =
        interpolation.method != FlowFields::INTERPOLATION_LEARNED_FIT || interpolation.interpolator;
    if (interpolates && !options.useLevels)
    {
        plan.cascade.coarserLevels = kAlignmentLevel;
        if (searchesLean && options.refinement.iterations > 0)
            plan.paper.refinement.iterations += kMoreRefinementAfterLeanSearch;
        return plan;
    }

    plan.way = searchesLean && !interpolates && interpolation.rematchPasses == 0 ? Way::Learned
                                                                                 : Way::PaperThenLearned;
    // Hints count whole pixels.
    plan.paper.refinement.iterations = 0;
    if (!interpolates)
        interpolation.method = FlowFields::INTERPOLATION_GEODESIC_FAST;
    return plan;
}

} // namespace cv::flowfields
