// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

#include "interpolation.hpp"

namespace cv::flowfields {

/// Runs the options' interpolator, or else an EdgeAwareInterpolator, and sees to the limits of OpenCV's two.
Mat2f interpolateWithXimgproc(const FramePair& frames, const Matches& matches,
                              const InterpolationOptions& options);

} // namespace cv::flowfields
