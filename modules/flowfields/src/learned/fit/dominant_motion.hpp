// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A plain sky and a plain wall look alike, and only the rest of the frame tells whether the camera moves.
#pragma once

#include "../search/patch_match.hpp"

namespace cv::flowfields {

/// What the distinct matches of a field say together. Those are the ones whose cost rises steeply along both
/// axes.
struct DominantMotion
{
    /// Their median, or no motion if there is none.
    Point2f flow;
    /// Their share of the cells.
    float distinctShare = 0;
    /// The shares of them that stand still, and that agree with `flow`.
    float stillShare = 0, agreeingShare = 0;
    /// How widely the agreeing ones lie along the axis on which they do most: 1 if they cover it evenly.
    float spread = 0;
};

DominantMotion dominantMotionOf(const CellPlanes& field);

} // namespace cv::flowfields
