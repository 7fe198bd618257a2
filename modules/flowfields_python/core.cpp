// flowfields._core: arrays in and out, with the GIL released in between. _core.pyi describes it.
#include "algorithm.hpp"

#include <pybind11/stl/filesystem.h>

namespace py = pybind11;

namespace {

void translateError(std::exception_ptr thrown)
{
    // File names need not be UTF-8.
    const auto raise = [](PyObject* type, const char* message) {
        PyErr_SetObject(type, py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(message)).ptr());
    };
    try
    {
        std::rethrow_exception(std::move(thrown));
    }
    catch (const cv::Exception& error)
    {
        raise(error.code == cv::Error::StsNoMem ? PyExc_MemoryError : PyExc_ValueError, error.err.c_str());
    }
    catch (const tools::UsageError& error)
    {
        raise(PyExc_ValueError, error.what());
    }
    catch (const tools::FileError& error)
    {
        raise(PyExc_OSError, error.what());
    }
    catch (const std::filesystem::filesystem_error& error)
    {
        raise(PyExc_OSError, error.what());
    }
}

} // namespace

PYBIND11_MODULE(_core, module)
{
    py::register_local_exception_translator(translateError);
    tools::bindAlgorithm(module);
    tools::bindFlows(module);
    tools::bindSequences(module);
    module.def("write_file",
               [](const tools::Path& path, const std::string& text) { tools::writeFile(path, text); });
    module.def("get_num_threads", cv::getNumThreads);
    module.def("set_num_threads", cv::setNumThreads);
}
