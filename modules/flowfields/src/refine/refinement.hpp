// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/flow_planes.hpp"
#include "../frame/frame_pair.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

struct RefinementOptions
{
    /// A FlowFields::Refinement.
    int method = optflow::FlowFields::REFINEMENT_OPENCV;
    /// How often the second frame is warped and the flow refined. 0 turns refinement off.
    int iterations = 6;
};

/// Brings a flow to sub-pixel accuracy by variational refinement. `visibility` is empty, or says from 0 to 1
/// how far the second frame shows each pixel. The work buffers come from `pool`.
void refineFlow(const FramePair& pair, const RefinementOptions& options, const Mat1f& visibility,
                FlowPlanes& flow, const BufferPool& pool);

} // namespace cv::flowfields
