// Python's objects, through its stable ABI alone, so that one wheel serves all versions. pybind11 cannot do
// that, and nanobind only from Python 3.12 on.
#pragma once

#include <Python.h>

#include <exception>
#include <memory>
#include <tuple>
#include <typeinfo>
#include <utility>

namespace flowfields::io::python {

/// Unwinds to Python, which holds the exception.
struct PendingError : std::exception
{
};

[[noreturn]] inline void raise(PyObject* type, const char* message)
{
    PyErr_SetString(type, message);
    throw PendingError();
}

inline void checkStatus(int status)
{
    if (status < 0)
        throw PendingError();
}

/// A reference. Every use needs the GIL.
class Object
{
public:
    /// Takes over the new reference that a function of Python returned, or its error.
    explicit Object(PyObject* result) : pointer(result)
    {
        if (!pointer)
            throw PendingError();
    }
    static Object borrowed(PyObject* object)
    {
        Py_IncRef(object);
        return Object(object);
    }
    static Object none() { return borrowed(Py_None); }
    static Object import(const char* module) { return Object(PyImport_ImportModule(module)); }

    Object(const Object& other) : pointer(other.pointer) { Py_IncRef(pointer); }
    Object& operator=(const Object&) = delete;
    ~Object() { Py_DecRef(pointer); }

    PyObject* get() const { return pointer; }
    /// For the functions that take one over.
    PyObject* newReference() const
    {
        Py_IncRef(pointer);
        return pointer;
    }

    Object attribute(const char* name) const { return Object(PyObject_GetAttrString(pointer, name)); }
    void setAttribute(const char* name, const Object& value) const
    {
        checkStatus(PyObject_SetAttrString(pointer, name, value.pointer));
    }
    Object item(const char* key) const { return Object(PyMapping_GetItemString(pointer, key)); }
    Object item(Py_ssize_t index) const { return Object(PySequence_GetItem(pointer, index)); }
    void setItem(const char* key, const Object& value) const
    {
        checkStatus(PyMapping_SetItemString(pointer, key, value.pointer));
    }

    template <typename... Objects>
    Object operator()(const Objects&... arguments) const
    {
        return Object(PyObject_CallFunctionObjArgs(pointer, arguments.get()..., nullptr));
    }

private:
    PyObject* pointer;
};

/// An object that owns a C++ value.
template <typename Value, typename... Arguments>
Object capsuleOf(Arguments&&... arguments)
{
    auto value = std::make_unique<Value>(std::forward<Arguments>(arguments)...);
    Object capsule(PyCapsule_New(value.get(), typeid(Value).name(), [](PyObject* self) {
        delete static_cast<Value*>(PyCapsule_GetPointer(self, typeid(Value).name()));
    }));
    std::ignore = value.release();
    return capsule;
}

template <typename Value>
Value& contentOf(const Object& capsule)
{
    void* value = PyCapsule_GetPointer(capsule.get(), typeid(Value).name());
    if (!value)
        throw PendingError();
    return *static_cast<Value*>(value);
}

} // namespace flowfields::io::python
