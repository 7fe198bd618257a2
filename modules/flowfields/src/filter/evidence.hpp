// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// On a plain, noisy surface the best of many candidates always beats no motion, in both directions alike. So
// matches of noise pass the consistency check, and would move a wall that stands still.
#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

/// Drops the matches that claim a motion where the frames differ by no more than their noise.
///
/// Over 32 x 32 pixels, which is more than the search has fitted, a match must leave `minEvidence` times less
/// variance between the grey frames than no motion does. It also stays if what no motion leaves is too strong
/// or too coarse for noise, or if it belongs to a large surface. There is at most one match per cell of
/// `cellSize` pixels.
Matches withEvidenceOfMotion(const Matches& matches, const Mat1b& first, const Mat1b& second, int cellSize,
                             float minEvidence);

} // namespace cv::flowfields
