#pragma once

#include "../common/field.hpp"
#include "../options.hpp"

namespace cv::flowfields {

/// Clears from `valid` the small islands that the consistency check leaves around outliers: regions of
/// similar flow that have too few pixels and that a rejected sample could join (or all, with `dropAll`). On a
/// thinned field a sample counts for all the pixels that it stands for.
void removeSmallRegions(const Field& field, const RegionFilterOptions& options, Mat1b& valid);

} // namespace cv::flowfields
