// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Interpolation puts a motion boundary on the strongest edge between two matches, which is often a pixel or
// several off, and a variational refinement cannot move a pixel from one surface to another.
#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

/// Lets each pixel near a motion boundary take the flow of a pixel up to 6 px away, where that is better by
/// the sum, over the pixels of like colour in a 5 x 5 window, of
/// - the difference of colour and gradient between the frames,
/// - a penalty for landing on a pixel that another surface explains well,
/// - a penalty for differing from the flow that they have now.
void settleBoundaries(const Mat3w& first, const Mat3w& second, Mat2f& flow);

} // namespace cv::flowfields
