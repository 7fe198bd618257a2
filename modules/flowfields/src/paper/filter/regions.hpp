// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

struct RegionFilterOptions
{
    /// Regions of fewer pixels are dropped if they touch a rejected match (s).
    int minRegionSize = 50;
    /// Neighbours share a region while their flows differ by less than this, in pixels.
    float maxFlowStep = 3.f;
    /// Whether small regions are dropped even if they touch no rejected match that could join them.
    bool dropAll = false;
};

/// Clears from `valid` the small islands that the consistency check leaves around outliers: regions of
/// similar flow that have too few pixels and that a rejected sample could join (or all, with `dropAll`). On a
/// thinned field a sample counts for all the pixels that it stands for.
void removeSmallRegions(const Field& field, const RegionFilterOptions& options, Mat1b& valid);

} // namespace cv::flowfields
