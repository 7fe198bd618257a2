// A batch plans and claims each source once. Its workers get slices of the catalogue, and open nothing else.
#include "algorithm.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"

namespace tools {
namespace {

using GivenOptions = std::map<std::string, std::string>;

std::vector<python::Bytes> asBytes(const std::vector<std::string>& lines)
{
    std::vector<python::Bytes> all(lines.size());
    for (size_t i = 0; i < lines.size(); ++i)
        all[i].content = lines[i];
    return all;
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
    std::vector<python::Bytes> claim(SharedAlgorithm& algorithm)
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
        const auto isThere = [&](int pair) { return !isMissing(source, options, pair); };
        python::withoutGil(
            [&] { some.erase(std::remove_if(some.begin(), some.end(), isThere), some.end()); });
        return some;
    }

    python::Bytes slice(int firstPair, int lastPair) const
    {
        return {packCatalogue(source.slice({firstPair, lastPair + options.step + 1}))};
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
    const PyGILState_STATE state = PyGILState_Ensure();
    const int status = PyErr_CheckSignals();
    PyGILState_Release(state);
    python::checkStatus(status);
}

auto computeSlice(SharedAlgorithm& algorithm, const std::string& slice, const GivenOptions& given,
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
    return std::tuple(asBytes(report.problems), report.damagedFrames, report.cuts);
}

} // namespace

void bindSequences(const python::Object& module)
{
    python::Class<PlannedSource, SharedAlgorithm&, const Path&, const GivenOptions&>(module, "Source")
        .method("pairs", [](PlannedSource& self) { return self.pairs; })
        .method("claim", &PlannedSource::claim)
        .method("missing", &PlannedSource::missing)
        .method("slice", &PlannedSource::slice)
        .method("finish", &PlannedSource::finish)
        .method("release", &PlannedSource::release);
    define(module, "compute_slice", computeSlice);
    define(module, "check_options", [](const GivenOptions& given) { parseSequenceOptions(given); });
}

} // namespace tools
