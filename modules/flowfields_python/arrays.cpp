#include "arrays.hpp"

namespace tools {
namespace py = pybind11;
using cv::Mat;

/// NumPy's codes for OpenCV's depths from CV_8U on.
constexpr std::string_view kDepthCodes = "BbHhifde";

Mat matOf(const py::array& array)
{
    const size_t depth = kDepthCodes.find(array.dtype().char_());
    CV_Assert(depth != std::string_view::npos && array.ndim() == 3 && (array.flags() & py::array::c_style));
    if (array.size() == 0)
        return {};
    if (array.shape(2) > 4 || std::max(array.shape(0), array.shape(1)) > INT_MAX)
        throw py::value_error(cv::format(
            "an array has the shape (%zd, %zd, %zd): pass height x width x channels, with at most 4 channels",
            array.shape(0), array.shape(1), array.shape(2)));
    return {static_cast<int>(array.shape(0)), static_cast<int>(array.shape(1)),
            CV_MAKETYPE(static_cast<int>(depth), static_cast<int>(array.shape(2))),
            const_cast<void*>(array.data())};
}

py::array arrayOf(const Mat& mat)
{
    std::vector<py::ssize_t> shape = {mat.rows, mat.cols};
    if (mat.channels() > 1)
        shape.push_back(mat.channels());
    const auto* owned = new Mat(mat.isContinuous() ? mat : mat.clone());
    const py::capsule owner(owned, [](void* pointer) { delete static_cast<Mat*>(pointer); });
    return {py::dtype(std::string(1, kDepthCodes[mat.depth()])), shape, owned->data, owner};
}

} // namespace tools
