// A batch plans and claims each source once. Its workers get slices of the catalogue, and open nothing else.
#include "algorithm.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace tools {
namespace {

using GivenOptions = std::map<std::string, std::string>;

/// File names need not be UTF-8.
std::vector<pybind11::bytes> asBytes(const std::vector<std::string>& lines)
{
    return {lines.begin(), lines.end()};
}

class PlannedSource
{
public:
    PlannedSource(SharedAlgorithm& algorithm, const Path& path, const GivenOptions& given)
        : options(parseSequenceOptions(given))
    {
        algorithm.with([&](const FlowFields& f) {
            source = catalogueOf(path, f.getMaxMegapixels());
            pairs = pairsOf(source, options, f.getMaxMegapixels());
        });
    }

    /// Gives the algorithm the settings that the folder goes on with. Returns notes.
    std::vector<pybind11::bytes> claim(SharedAlgorithm& algorithm)
    {
        return asBytes(algorithm.with([&](FlowFields& f) {
            hold = std::make_shared<FolderClaim>(source, options, f);
            if (hold->earlier)
                f.setParameters(*hold->earlier);
            return hold->notes;
        }));
    }

    std::vector<int> missing(std::vector<int> some) const
    {
        const pybind11::gil_scoped_release release;
        some.erase(std::remove_if(some.begin(), some.end(),
                                  [&](int pair) { return !isMissing(source, options, pair); }),
                   some.end());
        return some;
    }

    pybind11::bytes slice(int firstPair, int lastPair) const
    {
        return packCatalogue(source.slice({firstPair, lastPair + options.step + 1}));
    }

    /// The problems and the notes.
    auto finish(const std::vector<std::string>& problems, const std::vector<int>& damagedFrames,
                const std::vector<int>& cuts) const
    {
        if (hold)
            hold->removeUnfinishedFiles();
        return std::pair(asBytes(problemsOf(source, options, {problems, damagedFrames, {}})),
                         asBytes(notesOf(source, options, cuts)));
    }

    void release() { hold.reset(); }

    std::vector<int> pairs;

private:
    SequenceOptions options;
    Catalogue source;
    std::shared_ptr<FolderClaim> hold;
};

void raiseIfInterrupted(int, int)
{
    const pybind11::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0)
        throw pybind11::error_already_set();
}

pybind11::tuple computeSlice(SharedAlgorithm& algorithm, const std::string& slice, const GivenOptions& given,
                             const std::vector<int>& pairs)
{
    const SequenceReport report = algorithm.with([&](FlowFields& f) {
        const SequenceOptions options = parseSequenceOptions(given);
        for (const auto& [content, folder] : options.folders)
            if (!hasRecords(folder))
                throw FileError(folder, "a worker does not see this folder: all workers must share the "
                                        "output under the same path");
        return computePairs(unpackCatalogue(slice), options, pairs, f, raiseIfInterrupted);
    });
    return pybind11::make_tuple(asBytes(report.problems), report.damagedFrames, report.cuts);
}

} // namespace

void bindSequences(pybind11::module_& module)
{
    pybind11::class_<PlannedSource>(module, "Source", pybind11::module_local())
        .def(pybind11::init<SharedAlgorithm&, Path, GivenOptions>())
        .def_readonly("pairs", &PlannedSource::pairs)
        .def("claim", &PlannedSource::claim)
        .def("missing", &PlannedSource::missing)
        .def("slice", &PlannedSource::slice)
        .def("finish", &PlannedSource::finish)
        .def("release", &PlannedSource::release);
    module.def("compute_slice", computeSlice);
    module.def("check_options", [](const GivenOptions& given) { parseSequenceOptions(given); });
}

} // namespace tools
