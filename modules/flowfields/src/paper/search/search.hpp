// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"
#include "../cost/scale_costs.hpp"
#include "schedule.hpp"
#include "seeds.hpp"

namespace cv::flowfields {

struct SearchOptions
{
    CostOptions cost;
    SeedOptions seeds;
    int randomSeed;
};

/// Searches the forward field and then `backwardFields` (0 to 2) backward ones, in that order in the result.
/// They go through the scales together, so that each frame's scale space is built once. `hints` is empty, or
/// a flow that adds seeds on every scale. The features of each scale are let go once it is searched.
std::vector<Field> searchFields(FrameFeatures first, FrameFeatures second, const std::vector<Scale>& schedule,
                                int backwardFields, const SearchOptions& options, const Mat2f& hints = {});

} // namespace cv::flowfields
