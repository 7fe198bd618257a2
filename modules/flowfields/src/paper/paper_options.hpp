// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../refine/refinement.hpp"
#include "filter/regions.hpp"
#include "filter/sparsify.hpp"
#include "interpolate/interpolation.hpp"
#include "search/search.hpp"

namespace cv::flowfields {

/// The options of the paper's stages, in the order in which they run.
struct PaperOptions
{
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
};

} // namespace cv::flowfields
