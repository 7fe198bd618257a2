// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Parameter files and pickles of the format versions 1 and 2 hold every key whatever the preset, and may mix
// the stages of the two methods. This is the one place that knows them.
#pragma once

#include "parameters.hpp"

namespace cv::flowfields {

/// Drops what the preset's method never read, and turns a mixture into its preset's plain method. `preset`
/// holds unless the parameters name one.
Parameters migratedParameters(const Parameters& stored, int version, int preset);

/// Throws, with the remedy, if only those versions had this key.
void checkNotRetired(const FlowFields::Parameter& parameter);

} // namespace cv::flowfields
