#pragma once

#include "../common/field.hpp"
#include "../features/frames.hpp"
#include "../options.hpp"

namespace cv::flowfields {

/// Runs the options' interpolator, or else an EdgeAwareInterpolator, and sees to the limits of OpenCV's two.
Mat2f interpolateWithXimgproc(const FramePair& frames, const Matches& matches,
                              const InterpolationOptions& options);

} // namespace cv::flowfields
