// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Where the judge trusts no candidate, they have all filled a gap, and often from a few wrong matches. The
// cells that it does trust are better matches than any one level has.
#pragma once

#include "../common/field.hpp"

namespace cv::flowfields {

/// Interpolates the pixels with a low chance of being right anew, from those with a high one. If almost none
/// has, the flow stays as it is. `edgeMap` may be empty.
void refillDoubtfulFlow(const Mat3w& first, const Mat1f& edgeMap, const Mat1f& chance, Mat2f& flow);

} // namespace cv::flowfields
