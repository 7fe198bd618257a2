// The stages in order: frames -> features -> fields -> survivors -> matches -> flow.
#pragma once

#include "features/frames.hpp"
#include "filter/consistency.hpp"

namespace cv::flowfields
{

/// The forward field, and then `backwardFields` backward ones.
std::vector<Field> computeFields(const FramePair& frames, int backwardFields, const Options& options);

/// What the outlier filter leaves of the first of the fields.
Survivors filterField(const std::vector<Field>& fields, const Options& options);

Matches computeMatches(const FramePair& frames, const Options& options);

Mat2f computeFlow(const FramePair& frames, const Options& options);

} // namespace cv::flowfields
