// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

/// The matches around which the frame has no strong gradient of one direction alone, as on parallel lines and
/// on a single straight edge. There a match can slide along the lines or skip one, alike in both directions,
/// so a wrong one passes the consistency check. Faint lines stay: they are what motion blur leaves of a
/// texture. All stay if fewer than a quarter would.
Matches withoutStripes(const Matches& matches, const Mat1b& grey);

} // namespace cv::flowfields
