#include "commands.hpp"

#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/run/findings.hpp"
#include "flowfields_io/run/messages.hpp"
#include "flowfields_io/run/output_folder.hpp"
#include "flowfields_io/run/output_guard.hpp"
#include "flowfields_io/run/spool.hpp"
#include "flowfields_io/sinks/flow_video.hpp"
#include "flowfields_io/source/image_source.hpp"
#include "flowfields_io/source/stream_source.hpp"
#include "interruption.hpp"
#include "progress.hpp"

#include <iostream>

namespace flowfields::io {
namespace {

Settings settingsOf(const Arguments& arguments)
{
    Settings settings(arguments.text("preset"), arguments.text("data"), arguments.text("params"));
    if (arguments.has("model"))
        settings.set({{"model",
                       FlowFields::Parameter::TEXT,
                       0,
                       std::filesystem::absolute(Path(arguments.text("model"))).string(),
                       {},
                       {}}});
    return settings;
}

bool isLoneImage(const Path& path)
{
    return hasImageExtension(path) && !is_directory(path) && !isStream(path) &&
           listTiffPages(path).pages.size() < 2 && listTiffPages(path).shortfall.empty() &&
           !isAnimatedPng(path);
}

RunOptions optionsOf(const Arguments& arguments)
{
    const std::vector<std::string>& names = arguments.operands;
    if (names.empty() || names.size() > 3 || (names.size() < 3 && isLoneImage(names[0])))
        throw UsageError(cv::format("expected FIRST SECOND OUT, VIDEO OUTDIR, STACK OUTDIR or FRAMEDIR "
                                    "OUTDIR but got %zu file names%s",
                                    names.size(), names.size() == 2 ? ", the first of an image" : ""));
    GivenOptions given = arguments.values;
    if (names.size() == 1)
        return parseRunOptions(given);
    const std::string& out = names.back();
    const bool isView = names.size() == 2 && hasVideoExtension(out) &&
                        !std::filesystem::is_directory(Path(out)) && !given.count("points");
    if (!given.emplace(isView ? "view" : "output", out).second)
        throw UsageError(out + " is the view already: leave out --view, or name a folder for the flows");
    if (isView)
        guardOutputs({}, {{out, Output::View}});
    return (names.size() == 3 ? parseOptionsOfTwoImages : parseRunOptions)(given);
}

/// `spool` is null unless the source is the copy of a stream.
void runSource(Source& source, const RunOptions& options, Settings& settings, const Spool* spool = nullptr)
{
    const auto printNotes = [&](const std::vector<std::string>& notes) {
        for (const std::string& note : notes)
            std::cerr << "flowfields: " << (spool ? spool->renamed(note) : note) << "\n";
    };
    Run run(source, options);
    const std::vector<int> pairs = run.plan();
    const FolderClaim claim(source, options, settings);
    // Only now, since they may be meant for a new folder.
    checkWritable(singleFilesOf(options));
    printNotes(claim.notes);

    Report report;
    {
        ProgressLine line(static_cast<int>(pairs.size()));
        report = run.compute(settings.algorithm(), pairs, [&](int done, int computed) {
            if (!options.isOfTwoImages)
                line.show(done, computed);
        });
    }
    addStoredFindings(source, options, source.kind == Source::Stream ? run.pairsSoFar() : pairs, report);
    printNotes(notesOf(source, options, report));
    if (const std::vector<std::string> problems = problemsOf(source, options, report); !problems.empty())
        throw FileError(listed(problems, "\n"));
    if (options.drawsStoredFlows())
        drawStoredFlows(source, options, run.pairsSoFar());
}

/// It is read as it arrives if one pass serves, and else from a copy.
void runStream(const Path& path, RunOptions options, Settings& settings)
{
    InputStream stream(path, &isInterrupted());
    const InterruptionHandler handler;
    const ReadOptions reading = readOptionsOf(options, settings.algorithm());
    if (earlierAccess(options) != SourceAccess::AsFile && options.reference <= options.firstFrame &&
        canBeReadForwards(stream))
    {
        StreamSource source(stream, reading, options.drawsStoredFlows());
        return runSource(source, options, settings);
    }
    const Spool spool(stream, options, reading.maxMegapixels);
    InterruptionHandler::restore();
    try
    {
        const std::unique_ptr<Source> source = spool.open(options, settings.algorithm());
        runSource(*source, options, settings, &spool);
    }
    catch (const FileError& error)
    {
        throw FileError(spool.renamed(error.what()));
    }
}

} // namespace

void runCommand(const Arguments& arguments)
{
    const RunOptions options = optionsOf(arguments);
    Settings settings = settingsOf(arguments);
    continueFolders(options, settings);
    const Path first = arguments.operands[0], second = options.isOfTwoImages ? arguments.operands[1] : "";
    guardRun({first, second, arguments.text("params"), settings.algorithm().getModel()}, options);
    if (options.writesStandardOutput && options.points.empty())
        checkBinaryOutput();
    if (options.isOfTwoImages)
    {
        ImageSource source(Source::Pair, first, readOptionsOf(options, settings.algorithm()),
                           listPair(first, second, options.frames.choice.channel));
        runSource(source, options, settings);
    }
    else if (isStream(first) || (earlierAccess(options) == SourceAccess::AsStream && is_regular_file(first)))
        runStream(first, options, settings);
    else
        runSource(*openSource(first, options, settings.algorithm()), options, settings);
}

} // namespace flowfields::io
