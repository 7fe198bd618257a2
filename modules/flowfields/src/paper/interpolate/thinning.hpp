// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// At most `limit` of the matches, in their order. Smooth areas are thinned evenly, and harder than those
/// where the flow changes, so that motion boundaries and small objects keep their detail in large frames.
Matches thinMatches(const Matches& matches, Size frameSize, int limit);

} // namespace cv::flowfields
