// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#ifndef OPENCV_FLOWFIELDS_PERF_PRECOMP_HPP
#define OPENCV_FLOWFIELDS_PERF_PRECOMP_HPP

#include <opencv2/flowfields.hpp>
#include <opencv2/ts.hpp>

namespace opencv_test {
using namespace perf;
using cv::optflow::FlowFields;
} // namespace opencv_test

#endif
