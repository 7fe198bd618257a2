// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Flicker, a loss of focus and a shake change one frame alone. Rough matches show by how much, whatever has
// entered or left the image.
#pragma once

#include "../common/field.hpp"
#include "../frame/frame_pair.hpp"

namespace cv::flowfields {

/// Gives the second frame the exposure of the first, and along each axis blurs the sharper one until they are
/// alike. The matches are right to a few pixels. Says whether a frame has changed.
bool equaliseAppearance(const Matches& matches, FramePair& pair);

} // namespace cv::flowfields
