#pragma once

#include "../options.hpp"
#include "frame_view.hpp"

namespace cv::flowfields {

/// Brings an interpolated flow to sub-pixel accuracy by variational refinement.
void refineFlow(const FrameView& first, const FrameView& second, const RefinementOptions& options,
                Mat2f& flow);

} // namespace cv::flowfields
