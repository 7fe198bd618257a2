#include "commands.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/files/spool.hpp"
#include "flowfields_io/job/job.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/sequence_view.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "interruption.hpp"
#include "progress.hpp"

namespace tools {
namespace {

SequenceOptions sequenceOptionsOf(const Arguments& arguments)
{
    GivenOptions given = {{"output", arguments.operands[1]}};
    for (const char* name : {"format", "bound", "step", "stride", "frames", "resize", "mask", "channel",
                             "layer", "backward", "confidence", "reference", "aligned", "points", "damaged",
                             "motion", "resample", "backward-confidence"})
        if (arguments.has(name))
            given[name] = arguments.text(name);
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
    const SequenceJob& job, const SequenceOptions& options, const Path& view, FlowFields& algorithm,
    const std::function<std::string(const std::string&)>& named = [](const std::string& message) {
        return message;
    })
{
    const Catalogue& source = job.source;
    const FolderClaim claim(source, options, algorithm);
    // Only now, since they may be meant for a new folder.
    std::vector<Path> files = {view, options.alignedStack, options.tracks};
    files.erase(std::remove(files.begin(), files.end(), Path()), files.end());
    checkOutputs({}, files);
    if (claim.earlier)
        algorithm.setParameters(*claim.earlier);
    printNotes(claim.notes);

    const SequenceReport report = computeWithProgress(job, options, algorithm);
    for (const std::string& note : notesOf(source, options, report))
        printNotes({named(note)});
    if (const std::vector<std::string> problems = problemsOf(source, options, report); !problems.empty())
        throw FileError(listed(problems, "\n"));
    if (view.empty() || !options.trackView.empty())
        return;
    std::vector<int> pairs = job.pairs;
    for (int frame = 0; source.live && frame < source.countSoFar(); ++frame)
        if (options.followsReference()
                ? frame > options.reference && frame >= options.firstFrame
                : options.startsPair(frame) && frame + options.step < source.countSoFar())
            pairs.push_back(frame);
    writeSequenceView(view, source, options, pairs);
}

} // namespace

void runSequence(const Arguments& arguments, FlowFields& algorithm)
{
    SequenceOptions options = sequenceOptionsOf(arguments);
    const Path source = arguments.operands[0], view = arguments.text("view");
    if (!options.points.empty())
        options.trackView = view;
    if (!view.empty())
    {
        (hasPictureExtension(options.trackView) ? checkPictureName : checkVideoName)(view);
        checkSpared({source, arguments.text("params"), options.frames.mask, options.referencePicture}, view);
    }
    if (options.writesStandardOutput && options.points.empty())
    {
        if (!view.empty())
            throw UsageError("--view is drawn from the flows' files, so it cannot be used with the standard "
                             "output: name a folder");
        checkBinaryOutput();
    }
    const double limit = algorithm.getMaxMegapixels();
    const SourceAccess earlier = earlierAccess(options);
    if (!isStream(source) && (earlier != SourceAccess::AsStream || !is_regular_file(source)))
        return runJob(planJob(source, options, limit), options, view, algorithm);
    InputStream stream(source, &isInterrupted());
    const InterruptionHandler handler;
    if (earlier != SourceAccess::AsFile && needsOnePass(options) && canBeReadForwards(stream))
        return runJob(planJob(stream, options, limit), options, view, algorithm);
    const Spool spool(stream, options.outputFolder());
    InterruptionHandler::restore();
    try
    {
        runJob(planJob(spool.path(), options, limit), options, view, algorithm,
               [&](const std::string& message) { return spool.renamed(message); });
    }
    catch (const FileError& error)
    {
        throw FileError(spool.renamed(error.what()));
    }
}

} // namespace tools
