// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "paper_flow.hpp"

namespace cv::flowfields {

/// Fills all of the result but its flow. The matches are those of the last of 1 + `rematchPasses` searches,
/// each of which gives the warp for the next.
PaperFlow searchRepeatedly(const WorkingPair& input, const Options& options, FeatureCache& cache);

} // namespace cv::flowfields
