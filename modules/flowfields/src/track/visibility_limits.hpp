// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What rules out that a pixel is visible, and lies beyond the few pixels that the judge sees.
#pragma once

#include "../frame/missing.hpp"
#include "clues.hpp"

namespace cv::flowfields {

/// Lowers the chances of the chosen places where a frame has no data, and where the frame shows nothing of
/// the reference's contrast, as in a fade. No chance rises while the reference is found nowhere, as after a
/// cut.
void limitChances(Contender& chosen, const History& history, const Mat1f& lastChance,
                  const MissingData& missing, const BufferPool& pool);

} // namespace cv::flowfields
