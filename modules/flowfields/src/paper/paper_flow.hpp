// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The paper's way from two frames to their dense flow: matches, which are interpolated and refined.
#pragma once

#include "../flow/working_pair.hpp"
#include "steps.hpp"

namespace cv::flowfields {

struct PaperFlow
{
    FrameView first, second;
    /// Of the last search.
    Matching matching;
    Mat2f flow;
};

PaperFlow flowByPaperStages(const WorkingPair& input, const Options& options, FeatureCache& cache);

/// The flow from the second frame to the first. The matches passed the check both ways, so they serve again.
Mat2f backwardFlowOf(const PaperFlow& forward, Options options);

} // namespace cv::flowfields
