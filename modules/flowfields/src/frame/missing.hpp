// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Pixels without data. The stages see them filled smoothly, so that the edge of a hole is no line. Where the
// texture ends would still match itself, so nothing is trusted near a wide hole.
#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

/// 255 where a frame has no data. Both are empty if nothing is missing.
struct MissingData
{
    Mat1b first, second;

    bool isAny() const { return !first.empty(); }
};

/// Whether a pixel has data, and its flow leads to a pixel of the second frame that has data too.
inline bool hasDataAtBothEnds(Point pixel, Point2f flow, Size frame, const MissingData& missing)
{
    return staysInFrame(pixel, flow, frame) &&
           !(missing.isAny() && (missing.first(pixel) || missing.second(targetPixel(pixel, flow, frame))));
}

/// An image of floats in which each pixel makes up what its weight lacks of 1 from the nearest others. `sums`
/// is the values times their weights. Without any weight the result is 0.
Mat completedSmoothly(const Mat& sums, const Mat1f& weights);

/// Gives the missing pixels of a frame the mean of the nearest known ones, over a distance that grows
/// with theirs.
void fillSmoothly(const Mat1b& missing, Mat& frame);

/// The missing pixels, and those near holes that are too wide for the fill to resemble the image. The
/// distances are multiplied by `scale`.
Mat1b withMargins(const Mat1b& missing, int scale = 1);

} // namespace cv::flowfields
