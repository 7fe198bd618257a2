// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The options of all stages. api/presets.cpp fills them, and api/parameter_table.hpp names their members.
#pragma once

#include "../learned/cascade.hpp"
#include "../paper/filter/regions.hpp"
#include "../paper/filter/sparsify.hpp"
#include "../paper/interpolate/interpolation.hpp"
#include "../paper/search/search.hpp"
#include "../refine/refinement.hpp"

namespace cv::flowfields {

using optflow::FlowFields;

struct Options
{
    int preset = FlowFields::PRESET_PLUS;
    /// How often the frames are halved first. All other options count the pixels of the halved frames.
    int pyramidLevel = 0;
    /// Whether dark and hazy frames are stretched over the 8 bits.
    bool stretchContrast = false;
    /// Whether a turn, a zoom, and a change of exposure or sharpness between the frames are undone first.
    bool alignFrames = false;
    /// Whether the learned fit runs, on at least three coarser levels too, whatever the interpolation.
    bool useLevels = false;
    /// A FlowFields::Search.
    int search = FlowFields::SEARCH_PAPER;
    CascadeOptions cascade;
    FeatureOptions features;
    CostOptions cost;
    SeedOptions seeds;
    ScheduleOptions schedule;
    /// The radius of the weighted median over the raw fields, in samples. 0 turns it off.
    int medianRadius = 0;
    ConsistencyOptions consistency;
    RegionFilterOptions regions;
    SparsifyOptions sparsify;
    /// How many times better than no motion a match must explain frames that barely differ. 0 turns that off.
    float minMotionEvidence = 0;
    /// If a smaller share of the cells gives a match, those of the halved frames fill the gaps.
    float minCoverage = 0;
    InterpolationOptions interpolation;
    RefinementOptions refinement;
    /// Whether the flow that the caller passes in adds seeds.
    bool useInitialFlow = false;
    /// Larger frames are refused, in millions of pixels.
    float maxMegapixels = 40.f;

    /// The lean search compares its own form of the compact descriptor, and no other.
    bool usesLeanSearch() const
    {
        return search == FlowFields::SEARCH_LEAN && features.dataTerm == FlowFields::DATA_COMPACT &&
               !features.extractor;
    }

    bool usesLearnedFit() const { return useLevels || !hasInterpolator(); }

    bool hasInterpolator() const
    {
        return interpolation.method != FlowFields::INTERPOLATION_LEARNED_FIT || interpolation.interpolator;
    }
};

} // namespace cv::flowfields
