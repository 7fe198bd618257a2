// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// The share of the frame's cells of `cellSize` pixels that gave a match.
double coverageOf(const Matches& matches, Size frameSize, int cellSize);

/// The matches, and those of `others` in whose cell of `cellSize` pixels there is none.
Matches withGapsFilled(Matches matches, const Matches& others, Size frameSize, int cellSize);

} // namespace cv::flowfields
