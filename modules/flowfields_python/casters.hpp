// How arrays and bytes pass between Python and C++.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>
#include <opencv2/core.hpp>

#include <array>

namespace flowfields::io {

namespace nb = nanobind;

/// Is bytes in Python, where a std::string is a str. File names need not be UTF-8.
struct Bytes : std::string
{
    Bytes() = default;
    explicit Bytes(std::string content) : std::string(std::move(content)) {}
};

/// By OpenCV's depths.
constexpr std::array kNumberTypes = {
    nb::dtype<uint8_t>(),  nb::dtype<int8_t>(),
    nb::dtype<uint16_t>(), nb::dtype<int16_t>(),
    nb::dtype<int32_t>(),  nb::dtype<float>(),
    nb::dtype<double>(),   nb::dlpack::dtype{static_cast<uint8_t>(nb::dlpack::dtype_code::Float), 16, 1}};

} // namespace flowfields::io

// NOLINTBEGIN(readability-identifier-naming): nanobind chooses these names.
namespace nanobind::detail {

template <>
struct type_caster<flowfields::io::Bytes>
{
    NB_TYPE_CASTER(flowfields::io::Bytes, const_name("bytes"))

    bool from_python(handle source, uint8_t, cleanup_list*) noexcept
    {
        if (!isinstance<bytes>(source))
            return false;
        value.assign(borrow<bytes>(source).c_str(), borrow<bytes>(source).size());
        return true;
    }

    static handle from_cpp(const Value& text, rv_policy, cleanup_list*) noexcept
    {
        return PyBytes_FromStringAndSize(text.data(), static_cast<Py_ssize_t>(text.size()));
    }
};

/// An argument is a view of what `as_image` has prepared, and a result shares the matrix's memory.
template <>
struct type_caster<cv::Mat>
{
    NB_TYPE_CASTER(cv::Mat, const_name("numpy.ndarray"))

    bool from_python(handle source, uint8_t, cleanup_list*) noexcept
    {
        const auto& types = flowfields::io::kNumberTypes;
        if (!try_cast(source, array, false) || std::max(array.shape(0), array.shape(1)) > INT_MAX ||
            array.shape(2) > 4)
            return false;
        const auto depth =
            static_cast<int>(std::find(types.begin(), types.end(), array.dtype()) - types.begin());
        if (array.size() > 0)
            value = {static_cast<int>(array.shape(0)), static_cast<int>(array.shape(1)),
                     CV_MAKETYPE(depth, static_cast<int>(array.shape(2))), const_cast<void*>(array.data())};
        return depth < static_cast<int>(types.size());
    }

    static handle from_cpp(const cv::Mat& matrix, rv_policy, cleanup_list*)
    {
        auto* values = new cv::Mat(matrix.isContinuous() ? matrix : matrix.clone());
        const capsule owner(values, [](void* own) noexcept { delete static_cast<cv::Mat*>(own); });
        const size_t shape[] = {static_cast<size_t>(matrix.rows), static_cast<size_t>(matrix.cols),
                                static_cast<size_t>(matrix.channels())};
        return ndarray<numpy>(values->empty() ? static_cast<void*>(values) : values->data,
                              matrix.channels() > 1 ? 3 : 2, shape, owner, nullptr,
                              flowfields::io::kNumberTypes.at(matrix.depth()))
            .cast()
            .release();
    }

    ndarray<ro, ndim<3>, c_contig> array;
};

} // namespace nanobind::detail
// NOLINTEND(readability-identifier-naming)
