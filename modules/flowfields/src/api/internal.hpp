// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// For the project's own tools, which link the library's objects. The library does not export it.
#pragma once

#include <opencv2/flowfields.hpp>

#include <string_view>

namespace cv::flowfields {

/// Lets an object use these weights of the learned fit in place of the built-in ones, until its preset is set
/// anew.
void setFitWeights(optflow::FlowFields& algorithm, std::string_view file);

/// All of an object's settings, with such weights.
const struct Options& optionsOf(const optflow::FlowFields& algorithm);

} // namespace cv::flowfields
