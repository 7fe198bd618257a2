// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../frame/frame_view.hpp"
#include "../learned/describe/pyramid.hpp"
#include "variational.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

struct RefinementOptions
{
    /// A FlowFields::Refinement.
    int method = optflow::FlowFields::REFINEMENT_OPENCV;
    /// How often the second frame is warped and the flow refined. 0 turns refinement off.
    int iterations = 6;
};

/// Brings an interpolated flow to sub-pixel accuracy by variational refinement.
void refineFlow(const FrameView& first, const FrameView& second, const RefinementOptions& options,
                Mat2f& flow);

/// The same on a level of the pyramids.
void refineFlow(const PyramidLevel& first, const PyramidLevel& second, const RefinementOptions& options,
                const RefinementHelp& help, const FlowPlanes& flow, BufferPool& pool);

} // namespace cv::flowfields
