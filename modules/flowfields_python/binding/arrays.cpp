#include "arrays.hpp"

#include "values.hpp"

#include <algorithm>
#include <array>

namespace flowfields::io::python {

/// NumPy's codes for OpenCV's depths from CV_8U on, without the byte order.
constexpr std::array<std::string_view, 8> kDepthCodes = {"u1", "i1", "u2", "i2", "i4", "f4", "f8", "f2"};

cv::Mat matOf(const Object& array)
{
    const Object layout = array.attribute("__array_interface__");
    const auto shape = valueOf<std::vector<int64_t>>(layout.item("shape"));
    const auto* code = std::find(kDepthCodes.begin(), kDepthCodes.end(),
                                 valueOf<std::string>(layout.item("typestr")).substr(1));
    CV_Assert(code != kDepthCodes.end() && shape.size() == 3 && layout.item("strides").get() == Py_None);
    if (std::count(shape.begin(), shape.end(), 0) > 0)
        return {};
    if (shape[2] > 4 || std::max(shape[0], shape[1]) > INT_MAX)
        CV_Error(cv::Error::StsBadArg,
                 "an array has the shape " +
                     valueOf<std::string>(Object(PyObject_Str(layout.item("shape").get()))) +
                     ": pass height x width x channels, with at most 4 channels");
    return {static_cast<int>(shape[0]), static_cast<int>(shape[1]),
            CV_MAKETYPE(static_cast<int>(code - kDepthCodes.begin()), static_cast<int>(shape[2])),
            PyLong_AsVoidPtr(layout.item("data").item(Py_ssize_t(0)).get())};
}

Object arrayOf(const cv::Mat& mat)
{
    const Object numpy = Object::import("numpy"),
                 type = objectOf("=" + std::string(kDepthCodes.at(mat.depth()))),
                 shape = mat.channels() > 1 ? objectOf(std::tuple(mat.rows, mat.cols, mat.channels()))
                                            : objectOf(std::tuple(mat.rows, mat.cols));
    if (mat.empty())
        return numpy.attribute("empty")(shape, type);
    const cv::Mat values = mat.isContinuous() ? mat : mat.clone();
    const Object layout(PyDict_New()), owner = Object::import("types").attribute("SimpleNamespace")();
    layout.setItem("version", objectOf(3));
    layout.setItem("shape", shape);
    layout.setItem("typestr", type);
    layout.setItem("data", objectOf(std::tuple(Object(PyLong_FromVoidPtr(values.data)), false)));
    owner.setAttribute("__array_interface__", layout);
    owner.setAttribute("values", capsuleOf<cv::Mat>(values));
    return numpy.attribute("asarray")(owner);
}

} // namespace flowfields::io::python
