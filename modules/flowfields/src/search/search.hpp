#pragma once

#include "../common/field.hpp"
#include "../features/features.hpp"
#include "schedule.hpp"

namespace cv::flowfields {

/// Searches the forward field and then `backwardFields` (0 to 2) backward ones, in that order in the result.
/// They go through the scales together, so that each frame's scale space is built once. `hints` is empty, or
/// a flow that adds seeds on every scale. The features of each scale are let go once it is searched.
std::vector<Field> searchFields(FrameFeatures first, FrameFeatures second, const std::vector<Scale>& schedule,
                                int backwardFields, const Options& options, const Mat2f& hints = {});

} // namespace cv::flowfields
