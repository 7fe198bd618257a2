// flowfields._core: arrays in and out, with the GIL released in between. _core.pyi describes it.
#include "algorithm.hpp"
#include "flowfields_cli/commands.hpp"
#include "flowfields_io/files/pending_file.hpp"

namespace flowfields::io {
namespace {

int runCommandLine(const std::vector<Bytes>& words)
{
    std::vector<const char*> argv = {"flowfields"};
    for (const std::string& word : words)
        argv.push_back(word.c_str());
    return withoutGil(
        [&] { return runProgram(flowfieldsProgram, static_cast<int>(argv.size()), argv.data()); });
}

/// What it does not catch, nanobind translates.
void translateException(const std::exception_ptr& exception, void*)
{
    // File names need not be UTF-8.
    const auto raise = [](PyObject* type, const char* message) {
        if (const nb::object text = nb::steal(PyUnicode_DecodeFSDefault(message)))
            PyErr_SetObject(type, text.ptr());
    };
    try
    {
        std::rethrow_exception(exception);
    }
    catch (const cv::Exception& error)
    {
        raise(error.code == cv::Error::StsNoMem ? PyExc_MemoryError : PyExc_ValueError, error.err.c_str());
    }
    catch (const UsageError& error)
    {
        raise(PyExc_ValueError, error.what());
    }
    catch (const FileError& error)
    {
        raise(PyExc_OSError, error.what());
    }
    catch (const std::filesystem::filesystem_error& error)
    {
        raise(PyExc_OSError, error.what());
    }
}

void bindCore(nb::module_& module)
{
    // A daemon thread may still hold an object at the exit.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translateException);
    waitForCallsAtExit();
    module.attr("version") = FLOWFIELDS_VERSION;
    bindAlgorithm(module);
    bindTracker(module);
    bindFlows(module);
    bindSequences(module);
    bindThreads(module);
    module.def("write_file", [](const Path& path, const std::string& text) { writeFile(path, text); });
    module.def("run_program", runCommandLine);
    module.def("option_table", [] {
        std::vector<std::tuple<std::string, std::string, std::string, std::string>> rows;
        for (const OptionSpec& option : optionTable())
            rows.emplace_back(option.name, option.placeholder, option.help,
                              option.use == OptionSpec::OfAlgorithm
                                  ? "algorithm"
                                  : std::array{"value", "input", "output"}[option.role]);
        return rows;
    });
}

} // namespace
} // namespace flowfields::io

NB_MODULE(_core, module)
{
    flowfields::io::bindCore(module);
}
