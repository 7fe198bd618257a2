// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The refinement helps on sharp frames and follows the noise on damaged ones, so the learned fit says for
// each pixel what share of the refinement's change to keep.
#pragma once

#include "../common/flow_planes.hpp"

namespace cv::flowfields {

/// Adds to `start` the mean change from it to `refined` around each pixel, where that mean is small. The fit
/// cannot see hundredths of a pixel, and a change that a whole neighbourhood shares does not follow noise.
void acceptCommonChange(FlowPlanes& start, const FlowPlanes& refined, const BufferPool& pool);

/// Takes back all but `shares` of what has changed `refined` since it was `start`.
void keepShareOfChange(const FlowPlanes& start, const Mat1f& shares, FlowPlanes& refined);

} // namespace cv::flowfields
