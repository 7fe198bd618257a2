// NumPy's arrays and cv::Mat share their memory, through the array interface.
#pragma once

#include "object.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io::python {

/// A view of an array that `as_image` has prepared.
cv::Mat matOf(const Object& array);
Object arrayOf(const cv::Mat& mat);

} // namespace flowfields::io::python
