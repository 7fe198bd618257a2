#include "commands.hpp"
#include "flowfields_io/job/job.hpp"
#include "flowfields_io/job/output_guard.hpp"
#include "flowfields_io/job/spool.hpp"
#include "flowfields_io/sequence/findings.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/sequence_view.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "interruption.hpp"
#include "progress.hpp"

namespace flowfields::io {
namespace {

SequenceOptions sequenceOptionsOf(const Arguments& arguments)
{
    GivenOptions given;
    for (const OptionSpec& option : optionTable())
        if (option.use != OptionSpec::OfAlgorithm && arguments.has(option.name))
            given[option.name] = arguments.text(option.name);
    if (arguments.operands.size() < 2)
        return parseSequenceOptions(given);
    const std::string& out = arguments.operands[1];
    const bool isView =
        hasVideoExtension(out) && !std::filesystem::is_directory(Path(out)) && !given.count("points");
    if (!given.emplace(isView ? "view" : "output", out).second)
        throw UsageError(out + " is the view already: leave out --view, or name a folder for the flows");
    if (isView)
        guardOutputs({}, {{out, Output::View}});
    return parseSequenceOptions(given);
}

SequenceReport computeWithProgress(const SequenceJob& job, const SequenceOptions& options,
                                   const FlowFields& algorithm)
{
    ProgressLine line(static_cast<int>(job.pairs.size()));
    return computeJob(job, options, algorithm, [&](int done, int computed) { line.show(done, computed); });
}

/// `named` gives a message the source's name as the user knows it.
void runJob(
    const SequenceJob& job, const SequenceOptions& options, FlowFields& algorithm,
    const std::function<std::string(const std::string&)>& named = [](const std::string& message) {
        return message;
    })
{
    const FrameIndex& source = job.source;
    const FolderClaim claim(source, options, algorithm);
    // Only now, since they may be meant for a new folder.
    checkWritable({{options.view}, {options.alignedStack}, {options.tracks}});
    if (claim.earlier)
        algorithm.setParameters(*claim.earlier);
    printNotes(claim.notes);

    SequenceReport report = computeWithProgress(job, options, algorithm);
    const std::vector<int> pairs = pairsSoFar(job, options);
    addStoredFindings(source, options, pairs, report);
    for (const std::string& note : notesOf(source, options, report))
        printNotes({named(note)});
    if (const std::vector<std::string> problems = problemsOf(source, options, report); !problems.empty())
        throw FileError(listed(problems, "\n"));
    if (!options.view.empty() && !options.drawsTracks() && !options.drawsFlowsAsTheyCome())
        writeSequenceView(source, options, pairs, algorithm.getMaxMegapixels());
}

} // namespace

void runSequence(const Arguments& arguments, Settings settings)
{
    SequenceOptions options = sequenceOptionsOf(arguments);
    continueFolders(options, settings);
    FlowFields& algorithm = settings.algorithm();
    const Path source = arguments.operands[0];
    guardOutputs(source, options, {arguments.text("params"), algorithm.getModel()}, Output::Named);
    if (options.writesStandardOutput && options.points.empty())
        checkBinaryOutput();
    const double limit = algorithm.getMaxMegapixels();
    const SourceAccess earlier = earlierAccess(options);
    if (!isStream(source) && (earlier != SourceAccess::AsStream || !is_regular_file(source)))
        return runJob(planJob(source, options, limit), options, algorithm);
    InputStream stream(source, &isInterrupted());
    const InterruptionHandler handler;
    if (earlier != SourceAccess::AsFile && needsOnePass(options) && canBeReadForwards(stream))
        return runJob(planJob(stream, options, limit), options, algorithm);
    const Spool spool(stream, options, limit);
    InterruptionHandler::restore();
    const SequenceJob job = spool.planJob(options, limit);
    try
    {
        runJob(job, options, algorithm, [&](const std::string& message) { return spool.renamed(message); });
    }
    catch (const FileError& error)
    {
        throw FileError(spool.renamed(error.what()));
    }
}

} // namespace flowfields::io
