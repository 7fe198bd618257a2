// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What rules out that a pixel is visible, and lies beyond the few pixels that the selector sees.
#pragma once

#include "../frame/missing.hpp"
#include "cues.hpp"

namespace cv::flowfields {

/// Lowers the probabilities of the chosen positions where a frame has no data, and where the frame shows
/// nothing of the reference's contrast, as in a fade. No probability rises while the reference is found
/// nowhere, as after a cut.
void limitProbabilities(ScoredCandidate& chosen, const History& history, const Mat1f& lastProbability,
                        const MissingData& missing, const BufferPool& pool);

} // namespace cv::flowfields
