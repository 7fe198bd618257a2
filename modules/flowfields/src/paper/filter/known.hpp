// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"
#include "../../frame/missing.hpp"

namespace cv::flowfields {

/// The matches of which neither end is missing or near a wide hole. If the data are too narrow to leave some,
/// only the missing pixels themselves count.
Matches betweenKnownPixels(const Matches& matches, const MissingData& missing);

/// Clears from `valid` the samples of which an end is missing.
void clearMissingSamples(const Field& field, const MissingData& missing, Mat1b& valid);

} // namespace cv::flowfields
