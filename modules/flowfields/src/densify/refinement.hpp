#pragma once

#include "../features/frames.hpp"
#include "../options.hpp"

namespace cv::flowfields
{

/// Brings an interpolated flow to sub-pixel accuracy by variational refinement.
void refineFlow(const FramePair& frames, const RefinementOptions& options, Mat2f& flow);

} // namespace cv::flowfields
