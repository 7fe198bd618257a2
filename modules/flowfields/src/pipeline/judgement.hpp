// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From the flows of the levels to one flow and its confidence.
#pragma once

#include "../judge/candidates.hpp"
#include "levels.hpp"

namespace cv::flowfields {

Candidates candidatesOf(const LevelFlows& levels, const Options& options);

struct RatedFlow
{
    Mat2f flow;
    /// Empty unless it is wanted.
    Mat1f confidence;
};

RatedFlow verdictOn(const LevelFlows& levels, const Mat1f& edgeMap, bool wantsConfidence,
                    const Options& options);

} // namespace cv::flowfields
