// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The part of a scene that stands still while the camera moves. It is mostly the background, so its flow is
// the one to continue where something that moves hides it.
#pragma once

#include "candidates.hpp"

namespace cv::flowfields {

/// One match per cell of 8 x 8 pixels where a level has a match and the next level's flow agrees with its
/// own.
Matches agreedMatches(const Candidates& candidates);

/// Interpolates the matches that lie on their lines, over the first frame shrunk by `factor`. The result is
/// in the pixels of that frame.
Mat2f flowOfStillWorld(const Mat3w& shrunk, int factor, const Matches& matches,
                       const EpipolarGeometry& lines);

} // namespace cv::flowfields
