// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The judge decides by cells, and most candidates have nothing that is thinner than one. So it passes over
// the subtitles and logos that the finest level has kept.
#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// Gives back their flow to the pixels that stand still on the finest level, where that explains their colour
/// and `flow` is far from explaining it, or that of such a pixel nearby.
void restoreStillDetail(const Mat3w& first, const Mat3w& second, const Mat2f& finest, Mat2f& flow);

} // namespace cv::flowfields
