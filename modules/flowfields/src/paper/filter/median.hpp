// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// Replaces u and v of each sample by their weighted medians over a square of 2 * radius + 1 samples a side.
/// A sample with the matching error e has the weight 1 / (e + m / 10)^2, where m is the field's mean error,
/// so the data term's unit does not matter.
Mat2f weightedMedian(const Field& field, int radius);

} // namespace cv::flowfields
