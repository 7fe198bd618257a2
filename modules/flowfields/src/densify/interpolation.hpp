#pragma once

#include "../common/field.hpp"
#include "../options.hpp"
#include "frame_view.hpp"

namespace cv::flowfields {

/// Finite flow for every pixel from any number of matches, whose sources are distinct pixels of the frame.
/// With no match the flow is zero.
Mat2f interpolateMatches(const FrameView& first, const FrameView& second, const Matches& matches,
                         const InterpolationOptions& options);

/// The matches from the second frame to the first, with their sources moved to distinct pixels.
Matches reversedMatches(const Matches& matches, Size frameSize);

} // namespace cv::flowfields
