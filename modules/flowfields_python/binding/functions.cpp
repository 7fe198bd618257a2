#include "functions.hpp"

#include "flowfields_io/files/files.hpp"
#include "flowfields_io/settings/usage_error.hpp"

#ifdef __GLIBCXX__
#include <cxxabi.h>
#endif

namespace flowfields::io::python {
namespace {

struct BoundFunction
{
    PyMethodDef definition;
    size_t count;
    std::function<Object(const Object&)> body;
};

PyObject* callBound(PyObject* self, PyObject* arguments)
{
    try
    {
        const auto& function = contentOf<BoundFunction>(Object::borrowed(self));
        if (PyTuple_Size(arguments) != static_cast<Py_ssize_t>(function.count))
            return PyErr_Format(PyExc_TypeError, "%s takes %zu arguments", function.definition.ml_name,
                                function.count);
        return function.body(Object::borrowed(arguments)).newReference();
    }
#ifdef __GLIBCXX__
    // Python ends a daemon thread at exit wherever it lets go of the GIL.
    catch (const abi::__forced_unwind&)
    {
        sleepUntilExit();
    }
#endif
    catch (...)
    {
        translateException();
        return nullptr;
    }
}

/// File names need not be UTF-8.
void setError(PyObject* type, const char* message)
{
    if (PyObject* text = PyUnicode_DecodeFSDefault(message))
    {
        PyErr_SetObject(type, text);
        Py_DecRef(text);
    }
}

} // namespace

Object newFunction(const char* name, size_t count, std::function<Object(const Object&)> body)
{
    const Object self = capsuleOf<BoundFunction>(
        BoundFunction{{name, callBound, METH_VARARGS, nullptr}, count, std::move(body)});
    return Object(PyCFunction_NewEx(&contentOf<BoundFunction>(self).definition, self.get(), nullptr));
}

void translateException() noexcept
{
    try
    {
        throw;
    }
    catch (const PendingError&)
    {
        return;
    }
    catch (const cv::Exception& error)
    {
        setError(error.code == cv::Error::StsNoMem ? PyExc_MemoryError : PyExc_ValueError, error.err.c_str());
    }
    catch (const UsageError& error)
    {
        setError(PyExc_ValueError, error.what());
    }
    catch (const FileError& error)
    {
        setError(PyExc_OSError, error.what());
    }
    catch (const std::filesystem::filesystem_error& error)
    {
        setError(PyExc_OSError, error.what());
    }
    catch (const std::bad_alloc&)
    {
        PyErr_NoMemory();
    }
    catch (const std::logic_error& error)
    {
        setError(PyExc_ValueError, error.what());
    }
    catch (const std::exception& error)
    {
        setError(PyExc_RuntimeError, error.what());
    }
    catch (...)
    {
        setError(PyExc_RuntimeError, "an unknown C++ exception");
    }
}

} // namespace flowfields::io::python
