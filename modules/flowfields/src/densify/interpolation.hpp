#pragma once

#include "../common/field.hpp"
#include "../features/frames.hpp"
#include "../options.hpp"

namespace cv::flowfields
{

/// Finite flow for every pixel from any number of matches, whose sources are distinct pixels of the frame.
/// With no match the flow is zero.
Mat2f interpolateMatches(const FramePair& frames, const Matches& matches, const InterpolationOptions& options);

} // namespace cv::flowfields
