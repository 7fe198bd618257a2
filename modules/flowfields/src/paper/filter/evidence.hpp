// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// On a plain, noisy surface the best of many candidates always beats no motion, in both directions alike. So
// matches of noise pass the consistency check, and would move a wall that stands still.
#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// Drops the matches that claim a motion where the frames differ by no more than their noise.
///
/// The test compares the grey frames over 32 x 32 pixels, a larger window than the search has fitted. A match
/// stays if the variance of their difference is `minEvidence` times smaller with its motion than with none.
/// It also stays if the difference without motion is too strong or too coarse to be noise, or if the match
/// belongs to a large surface. `matches` has at most one match per cell of `cellSize` pixels.
Matches withEvidenceOfMotion(const Matches& matches, const Mat1b& first, const Mat1b& second, int cellSize,
                             float minEvidence);

} // namespace cv::flowfields
