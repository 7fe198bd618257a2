// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The flow on several levels, as the candidates for the judge.
#pragma once

#include "alignment.hpp"

namespace cv::flowfields {

/// From the finest on. A level that would be too small to match is left out.
using LevelFlows = std::vector<LevelFlow>;

/// The cache serves the finest level.
LevelFlows flowsOfLevels(const Alignment& alignment, const Options& options, FeatureCache& cache);

} // namespace cv::flowfields
