// A batch plans and claims each source once. Its workers get slices of the source's index, and open nothing
// else.
#include "algorithm.hpp"

#include "flowfields_io/run/findings.hpp"
#include "flowfields_io/run/messages.hpp"
#include "flowfields_io/run/output_folder.hpp"
#include "flowfields_io/run/output_guard.hpp"
#include "flowfields_io/run/spool.hpp"
#include "flowfields_io/sinks/file_sink.hpp"

namespace flowfields::io {
namespace {

using Lines = std::vector<Bytes>;
using EncodedOptions = std::map<std::string, Bytes>;

RunOptions parsedOptions(const EncodedOptions& given)
{
    return parseRunOptions({given.begin(), given.end()});
}

class PlannedSource
{
public:
    PlannedSource(SharedAlgorithm& algorithm, const Path& path, const EncodedOptions& given)
        : options(parsedOptions(given))
    {
        algorithm.withSettings([&](Settings& settings) {
            continueFolders(options, settings);
            const FlowFields& f = settings.algorithm();
            guardRun({path, f.getModel()}, options, Output::MadeUpTable);
            // Workers read their own parts of the source, so they need a file.
            if (isStream(path))
            {
                InputStream stream(path);
                spool.emplace(stream, options, f.getMaxMegapixels());
            }
            try
            {
                source = spool ? spool->open(options, f) : openSource(path, options, f);
                pairs = Run(*source, options).plan();
                source->close();
            }
            catch (const FileError& error)
            {
                throw FileError(named({error.what()})[0]);
            }
        });
    }

    /// Gives the algorithm the settings that the folder goes on with. Returns notes.
    Lines claim(SharedAlgorithm& algorithm)
    {
        return named(algorithm.withSettings(
            [&](Settings& settings) { return hold.emplace(*source, options, settings).notes; }));
    }

    std::vector<int> missing(std::vector<int> some) const
    {
        const auto isThere = [&](int pair) {
            return std::all_of(options.folders.begin(), options.folders.end(), [&](const auto& folder) {
                return hasWholeFile(options, folder.first, source->nameOf(pair));
            });
        };
        withoutGil([&] { some.erase(std::remove_if(some.begin(), some.end(), isThere), some.end()); });
        return some;
    }

    /// The path from which they are read, and what else it takes to read the frames of these pairs.
    std::pair<Bytes, Bytes> slice(int firstPair, int lastPair) const
    {
        return {Bytes(source->path.string()),
                Bytes(source->packed(isDivisible() ? cv::Range(firstPair, lastPair + options.step + 1)
                                                   : cv::Range(0, source->count())))};
    }

    /// Of a claimed source.
    Lines leases()
    {
        Lines names;
        for (const Path& lease : hold.value().leases())
            names.emplace_back(lease.string());
        return names;
    }

    /// The problems and the notes.
    auto finish(const Lines& problems, const std::vector<int>& damagedFrames, const std::vector<int>& cuts,
                const std::vector<int>& repeats, const std::vector<int>& lostFrames) const
    {
        if (hold)
            hold->removeUnfinishedFiles();
        Report report{{problems.begin(), problems.end()}, damagedFrames, cuts, repeats, lostFrames};
        addStoredFindings(*source, options, pairs, report);
        return std::pair(named(problemsOf(*source, options, report)),
                         named(notesOf(*source, options, report)));
    }

    void release()
    {
        hold.reset();
        spool.reset();
    }

    /// A reference is followed from frame to frame, so its pairs cannot be shared out.
    bool isDivisible() const { return !options.followsReference(); }

    std::vector<int> pairs;

private:
    /// With a stream's own name.
    Lines named(const std::vector<std::string>& lines) const
    {
        Lines all;
        for (const std::string& line : lines)
            all.emplace_back(spool ? spool->renamed(line) : line);
        return all;
    }

    RunOptions options;
    std::optional<Spool> spool;
    std::unique_ptr<Source> source;
    std::optional<FolderClaim> hold;
};

auto computeSlice(SharedAlgorithm& algorithm, const std::pair<Path, Bytes>& slice,
                  const EncodedOptions& given, const std::vector<int>& pairs, const Leases& leases)
{
    const Report report = algorithm.with([&](const FlowFields& f) {
        RunOptions options = parsedOptions(given);
        options.leases = leases;
        checkLeases(leases);
        const std::unique_ptr<Source> source =
            unpackSource(slice.second, slice.first, readOptionsOf(options, f));
        return Run(*source, options).compute(f, pairs, [&](int, int) {
            checkSignals();
            checkLeases(leases);
        });
    });
    return std::tuple(Lines(report.problems.begin(), report.problems.end()), report.damagedFrames,
                      report.cuts, report.repeats, report.lostFrames);
}

} // namespace

void bindSequences(nb::module_& module)
{
    nb::class_<PlannedSource>(module, "Source")
        .def(nb::init<SharedAlgorithm&, const Path&, const EncodedOptions&>())
        .def_ro("pairs", &PlannedSource::pairs)
        .def("is_divisible", &PlannedSource::isDivisible)
        .def("claim", &PlannedSource::claim)
        .def("missing", &PlannedSource::missing)
        .def("slice", &PlannedSource::slice)
        .def("leases", &PlannedSource::leases)
        .def("finish", &PlannedSource::finish)
        .def("release", &PlannedSource::release);
    module.def("compute_slice", computeSlice);
    module.def("writes_one_aligned_file",
               [](const EncodedOptions& given) { return !parsedOptions(given).alignedStack.empty(); });
}

} // namespace flowfields::io
