// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "dense_flow.hpp"

namespace cv::flowfields {

/// One call of the cascade: from the caller's frames to their pyramids, and from the flow of the finest level
/// back to the frames' size.
DenseFlow flowByCascade(const FramePair& frames, const Mat2f& hints, Extras extras, const Options& options,
                        Workspace& workspace);

} // namespace cv::flowfields
