// A batch plans and claims each source once. Its workers get slices of the frame index, and open nothing
// else.
#include "algorithm.hpp"
#include "flowfields_io/job/job.hpp"
#include "flowfields_io/job/output_guard.hpp"
#include "flowfields_io/job/spool.hpp"
#include "flowfields_io/sequence/findings.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/written_files.hpp"

namespace flowfields::io {
namespace {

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
            guardOutputs(path, options, {f.getModel()}, Output::MadeUpTable);
            // Workers read their own parts of the source, so they need a file.
            if (!isStream(path))
            {
                job = planJob(path, options, f.getMaxMegapixels());
                return;
            }
            InputStream stream(path);
            spool = std::make_shared<Spool>(stream, options, f.getMaxMegapixels());
            job = spool->planJob(options, f.getMaxMegapixels());
        });
    }

    /// Gives the algorithm the settings that the folder goes on with. Returns notes.
    std::vector<python::Bytes> claim(SharedAlgorithm& algorithm)
    {
        return asBytes(algorithm.withSettings([&](Settings& settings) {
            continueFolders(options, settings);
            FlowFields& f = settings.algorithm();
            hold = std::make_shared<FolderClaim>(job.source, options, f);
            if (hold->earlier)
                f.setParameters(*hold->earlier);
            return hold->notes;
        }));
    }

    std::vector<int> missing(std::vector<int> some) const
    {
        const auto isThere = [&](int pair) { return !isMissing(job.source, options, pair); };
        python::withoutGil(
            [&] { some.erase(std::remove_if(some.begin(), some.end(), isThere), some.end()); });
        return some;
    }

    python::Bytes slice(int firstPair, int lastPair) const
    {
        return {packFrameIndex(options.followsReference()
                                   ? job.source
                                   : job.source.slice({firstPair, lastPair + options.step + 1}))};
    }

    /// Of a claimed source.
    std::vector<python::Bytes> leases() const
    {
        std::vector<std::string> names;
        for (const Path& lease : hold->leases())
            names.push_back(lease.string());
        return asBytes(names);
    }

    /// The problems and the notes.
    auto finish(const std::vector<std::string>& problems, const std::vector<int>& damagedFrames,
                const std::vector<int>& cuts, const std::vector<int>& repeats,
                const std::vector<int>& lostFrames) const
    {
        if (hold)
            hold->removeUnfinishedFiles();
        SequenceReport report{problems, damagedFrames, cuts, repeats, lostFrames};
        addStoredFindings(job.source, options, job.pairs, report);
        return std::pair(asBytes(named(problemsOf(job.source, options, report))),
                         asBytes(named(notesOf(job.source, options, report))));
    }

    void release()
    {
        hold.reset();
        spool.reset();
    }

    std::vector<int> pairs() const { return job.pairs; }

    /// A reference is followed from frame to frame, so its pairs cannot be shared out.
    bool isDivisible() const { return !options.followsReference(); }

private:
    /// With a stream's own name.
    std::vector<std::string> named(std::vector<std::string> lines) const
    {
        for (std::string& line : lines)
            line = spool ? spool->renamed(line) : line;
        return lines;
    }

    SequenceOptions options;
    std::shared_ptr<Spool> spool;
    SequenceJob job;
    std::shared_ptr<FolderClaim> hold;
};

auto computeSlice(SharedAlgorithm& algorithm, const std::string& slice, const GivenOptions& given,
                  const std::vector<int>& pairs, const Leases& leases)
{
    const SequenceReport report = algorithm.with([&](FlowFields& f) {
        SequenceOptions options = parseSequenceOptions(given);
        options.leases = leases;
        checkLeases(leases);
        return computeJob({unpackFrameIndex(slice), pairs}, options, f, [&](int, int) {
            python::checkSignals();
            checkLeases(leases);
        });
    });
    return std::tuple(asBytes(report.problems), report.damagedFrames, report.cuts, report.repeats,
                      report.lostFrames);
}

} // namespace

void bindSequences(const python::Object& module)
{
    python::Class<PlannedSource, SharedAlgorithm&, const Path&, const GivenOptions&>(module, "Source")
        .method("pairs", &PlannedSource::pairs)
        .method("is_divisible", &PlannedSource::isDivisible)
        .method("claim", &PlannedSource::claim)
        .method("missing", &PlannedSource::missing)
        .method("slice", &PlannedSource::slice)
        .method("leases", &PlannedSource::leases)
        .method("finish", &PlannedSource::finish)
        .method("release", &PlannedSource::release);
    define(module, "compute_slice", computeSlice);
    define(module, "check_options", [](const GivenOptions& given) { parseSequenceOptions(given); });
}

} // namespace flowfields::io
