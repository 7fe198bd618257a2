// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the judge sees of the candidates, for each cell of 4 x 4 pixels. A clue is a number of about 1 that
// does not change if the frames are mirrored or transposed. The judge must be trained anew after any change
// here.
#pragma once

#include "candidates.hpp"

namespace cv::flowfields {

constexpr int kJudgeCell = 4;

/// One image of cells per quantity.
using Planes = std::vector<Mat1f>;

/// - Of each candidate: what it leaves of the frames' difference in three bands of detail and in colour; its
///   length and its steepness; whether it leaves the frame or lands where other cells do; its distance from
///   the epipolar line; and the fine and the coarse matches that agree with it.
/// - The distance between each two candidates.
/// - Of each level: the density of its matches, and the distance to the nearest.
/// - The strength of each frame's detail in the three bands, and of the first frame's outlines.
/// - Of the two finest levels: the pixels' colour errors, and the share of them that is hidden.
Planes cluesOf(const Candidates& candidates);

} // namespace cv::flowfields
