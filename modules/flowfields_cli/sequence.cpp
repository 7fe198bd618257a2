#include "commands.hpp"
#include "flowfields_io/sequence/messages.hpp"
#include "flowfields_io/sequence/output_folder.hpp"
#include "flowfields_io/sequence/sequence_view.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "progress.hpp"

namespace tools {
namespace {

SequenceOptions sequenceOptionsOf(const Arguments& arguments)
{
    std::map<std::string, std::string> given = {{"output", arguments.operands[1]}};
    for (const char* name :
         {"format", "bound", "step", "stride", "frames", "resize", "mask", "backward", "confidence"})
        if (arguments.has(name))
            given[name] = arguments.text(name);
    return parseSequenceOptions(given);
}

SequenceReport computeWithProgress(const Catalogue& source, const SequenceOptions& options,
                                   const std::vector<int>& pairs, FlowFields& algorithm)
{
    ProgressLine line(static_cast<int>(pairs.size()));
    return computePairs(source, options, pairs, algorithm,
                        [&](int done, int computed) { line.show(done, computed); });
}

} // namespace

void runSequence(const Arguments& arguments, FlowFields& algorithm)
{
    const SequenceOptions options = sequenceOptionsOf(arguments);
    const Path view = arguments.text("view");
    if (!view.empty())
    {
        checkVideoName(view);
        checkSpared({arguments.operands[0], arguments.text("params"), options.frames.mask}, view);
    }
    const Catalogue source = catalogueOf(arguments.operands[0], algorithm.getMaxMegapixels());
    const std::vector<int> pairs = pairsOf(source, options, algorithm.getMaxMegapixels());
    const FolderClaim claim(source, options, algorithm);
    // Only now, since the video may be meant for the new folder.
    if (!view.empty())
        checkOutputs({}, {view});
    if (claim.earlier)
        algorithm.setParameters(*claim.earlier);
    printNotes(claim.notes);

    const SequenceReport report = computeWithProgress(source, options, pairs, algorithm);
    printNotes(notesOf(source, options, report.cuts));
    if (const std::vector<std::string> problems = problemsOf(source, options, report); !problems.empty())
        throw FileError(listed(problems, "\n"));
    if (!view.empty())
        writeSequenceView(view, source, options, pairs);
}

} // namespace tools
