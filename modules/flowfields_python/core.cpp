// flowfields._core: arrays in and out, with the GIL released in between. _core.pyi describes it.
#include "algorithm.hpp"
#include "flowfields_cli/commands.hpp"
#include "flowfields_io/files/pending_file.hpp"

namespace flowfields::io {
namespace {

int runCommandLine(const std::vector<std::string>& words)
{
    std::vector<const char*> argv = {"flowfields"};
    for (const std::string& word : words)
        argv.push_back(word.c_str());
    return python::withoutGil(
        [&] { return runProgram(flowfieldsProgram, static_cast<int>(argv.size()), argv.data()); });
}

void bindCore(const python::Object& module)
{
    module.setAttribute("version", python::objectOf(std::string(FLOWFIELDS_VERSION)));
    python::waitForCallsAtExit();
    bindAlgorithm(module);
    bindTracker(module);
    bindFlows(module);
    bindSequences(module);
    bindThreads(module);
    define(module, "write_file", [](const Path& path, const std::string& text) { writeFile(path, text); });

    define(module, "run_program", runCommandLine);
    define(module, "option_table", [] {
        std::vector<std::tuple<std::string, std::string, std::string>> rows;
        for (const OptionSpec& option : optionTable())
            rows.emplace_back(option.name, option.placeholder, option.help);
        return rows;
    });
}

} // namespace
} // namespace flowfields::io

PyMODINIT_FUNC PyInit__core() // NOLINT(bugprone-reserved-identifier,readability-identifier-naming)
{
    static PyModuleDef definition = {
        PyModuleDef_HEAD_INIT, "flowfields._core", nullptr, -1, nullptr, nullptr, nullptr, nullptr, nullptr};
    try
    {
        const flowfields::io::python::Object module(PyModule_Create(&definition));
        flowfields::io::bindCore(module);
        return module.newReference();
    }
    catch (...)
    {
        flowfields::io::python::translateException();
        return nullptr;
    }
}
