// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../flow/options.hpp"

namespace cv::flowfields {

/// The defaults of a preset with a data term. Throws if either is unknown, or if the preset does not have
/// that data term.
Options presetOptions(int preset, int dataTerm);

} // namespace cv::flowfields
