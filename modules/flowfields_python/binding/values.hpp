// Python's objects as C++ values, and the other way round.
#pragma once

#include "arrays.hpp"

#include <filesystem>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace flowfields::io::python {

/// Becomes bytes, where a std::string becomes a str. File names need not be UTF-8.
struct Bytes
{
    std::string content;
};

template <typename Value, template <typename...> typename Template>
constexpr bool kIsA = false;
template <template <typename...> typename Template, typename... Arguments>
constexpr bool kIsA<Template<Arguments...>, Template> = true;

/// Of bytes, or of a str in UTF-8.
inline std::string stringOf(const Object& text)
{
    const Object bytes = PyUnicode_Check(text.get()) ? Object(PyUnicode_AsUTF8String(text.get())) : text;
    char* start = nullptr;
    Py_ssize_t length = 0;
    checkStatus(PyBytes_AsStringAndSize(bytes.get(), &start, &length));
    return {start, static_cast<size_t>(length)};
}

inline std::filesystem::path pathOf(const Object& path)
{
    PyObject* bytes = nullptr;
    PyUnicode_FSConverter(path.get(), &bytes);
    return std::filesystem::u8path(stringOf(Object(bytes)));
}

template <typename Number>
Number unlessFailed(Number result)
{
    checkStatus(PyErr_Occurred() ? -1 : 0);
    return result;
}

template <typename Value>
Value valueOf(const Object& object)
{
    if constexpr (std::is_same_v<Value, Object>)
        return object;
    else if constexpr (std::is_same_v<Value, cv::Mat>)
        return matOf(object);
    else if constexpr (std::is_same_v<Value, std::string>)
        return stringOf(object);
    else if constexpr (std::is_same_v<Value, std::filesystem::path>)
        return pathOf(object);
    else if constexpr (std::is_floating_point_v<Value>)
        return static_cast<Value>(unlessFailed(PyFloat_AsDouble(object.get())));
    else if constexpr (std::is_integral_v<Value>)
    {
        const long long number = unlessFailed(PyLong_AsLongLong(Object(PyNumber_Index(object.get())).get()));
        if (number < std::numeric_limits<Value>::min() || number > std::numeric_limits<Value>::max())
            raise(PyExc_TypeError, (std::to_string(number) + " is too large a number").c_str());
        return static_cast<Value>(number);
    }
    else if constexpr (kIsA<Value, std::optional>)
        return object.get() == Py_None ? Value() : valueOf<typename Value::value_type>(object);
    else if constexpr (kIsA<Value, std::vector>)
    {
        Value values;
        for (Py_ssize_t i = 0, count = unlessFailed(PySequence_Size(object.get())); i < count; ++i)
            values.push_back(valueOf<typename Value::value_type>(object.item(i)));
        return values;
    }
    else
    {
        static_assert(kIsA<Value, std::map>);
        Value values;
        for (const std::string& key : valueOf<std::vector<std::string>>(Object(PyMapping_Keys(object.get()))))
            values.emplace(key, valueOf<typename Value::mapped_type>(object.item(key.c_str())));
        return values;
    }
}

template <typename Value>
Object objectOf(const Value& value)
{
    if constexpr (std::is_same_v<Value, Object>)
        return value;
    else if constexpr (std::is_base_of_v<cv::Mat, Value>)
        return arrayOf(value);
    else if constexpr (std::is_same_v<Value, std::string>)
        return Object(PyUnicode_FromStringAndSize(value.data(), static_cast<Py_ssize_t>(value.size())));
    else if constexpr (std::is_same_v<Value, Bytes>)
        return Object(
            PyBytes_FromStringAndSize(value.content.data(), static_cast<Py_ssize_t>(value.content.size())));
    else if constexpr (std::is_same_v<Value, bool>)
        return Object(PyBool_FromLong(value));
    else if constexpr (std::is_same_v<Value, int>)
        return Object(PyLong_FromLong(value));
    else if constexpr (std::is_same_v<Value, double>)
        return Object(PyFloat_FromDouble(value));
    else if constexpr (kIsA<Value, std::vector>)
    {
        Object list(PyList_New(0));
        for (const auto& element : value)
            checkStatus(PyList_Append(list.get(), objectOf(element).get()));
        return list;
    }
    else
        return std::apply(
            [](const auto&... parts) {
                return Object(PyTuple_Pack(sizeof...(parts), objectOf(parts).get()...));
            },
            value);
}

} // namespace flowfields::io::python
