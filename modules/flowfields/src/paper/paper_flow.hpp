// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The paper's method from two frames to their dense flow:
//
//     describe -> search -> filter -> interpolate -> refine
#pragma once

#include "steps.hpp"

namespace cv::flowfields {

struct PaperFlow
{

    Matching matching;
    FlowPlanes flow;
};

PaperFlow flowByPaperStages(const FramePair& pair, const PaperOptions& options);

/// The flow from the second frame to the first. The matches passed the check both ways, so they serve again.
FlowPlanes backwardFlowOf(const PaperFlow& forward, const FramePair& pair, const PaperOptions& options);

} // namespace cv::flowfields
