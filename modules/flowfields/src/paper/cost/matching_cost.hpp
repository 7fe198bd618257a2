// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/subpixel.hpp"

#include <functional>

namespace cv::flowfields {

/// The matching error of candidates from one frame to the other at one scale (E_d in the paper): not
/// negative, and lower is better. It takes many candidates at once so that the processor can overlap them,
/// and may be called from several threads. Targets lie within kTargetMargin of the frame.
using MatchingCost = std::function<void(const Candidate* candidates, int count, int* errors)>;

} // namespace cv::flowfields
