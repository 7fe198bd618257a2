// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "pull_back.hpp"

namespace cv::flowfields {

/// A frame that was pulled back, with the local brightness and contrast of the reference. `probability` says
/// how far each of its pixels shows the right surface.
Mat3f relit(const Colours& seen, const Colours& reference, const Mat1f& probability, const BufferPool& pool);

} // namespace cv::flowfields
