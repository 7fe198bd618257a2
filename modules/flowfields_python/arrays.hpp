#pragma once

#include <opencv2/core.hpp>

#include <pybind11/numpy.h>

namespace tools {

/// A view of an array that `as_image` has prepared.
cv::Mat matOf(const pybind11::array& array);
pybind11::array arrayOf(const cv::Mat& mat);

} // namespace tools
