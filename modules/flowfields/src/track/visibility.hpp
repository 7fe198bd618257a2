// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Which pixels of the reference a frame shows. The selector sees only a pixel's surroundings and its recent
// past, so by itself it would come to believe in whatever has stood before a pixel for long. Flows must
// therefore vouch for each pixel: a chain is shown no more surely than its worst step, and only a flow from a
// frame that showed the pixel can bring it back.
#pragma once

#include "../frame/missing.hpp"
#include "cues.hpp"

namespace cv::flowfields {

/// How surely the flow from the last frame vouches for each pixel. It is never more than in that frame.
Mat1f shownByChain(const TrackCandidate& chained, const Positions& chosen, const BufferPool& pool);

/// Raises `shown` where a flow from an earlier frame is sure of the chosen position, and lowers it where the
/// frame has no data or looks otherwise. It then limits the chosen probabilities. Returns the visibility, in
/// which the selector and the flows have an equal say.
Mat1f settleVisibility(const std::vector<TrackCandidate>& overGaps, const History& history,
                       const MissingData& missing, ScoredCandidate& chosen, Mat1f& shown,
                       const BufferPool& pool);

} // namespace cv::flowfields
