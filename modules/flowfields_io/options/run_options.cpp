#include "run_options.hpp"

#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "option_table.hpp"

#include <algorithm>

namespace flowfields::io {
namespace {

void refuseAny(const GivenOptions& given, std::initializer_list<const char*> names, const std::string& reason)
{
    for (const char* name : names)
        if (given.count(name))
            throw UsageError(std::string("--") + name + " cannot be used " + reason);
}

void takePoints(const GivenOptions& given, RunOptions& options)
{
    if (!given.count("output"))
        throw UsageError("--points needs a table for the tracks: name a .csv file after the source");
    if (!options.writesStandardOutput)
        options.tracks = options.folders.extract(Content::Flow).mapped();
    if (!options.writesStandardOutput && extensionOf(options.tracks) != ".csv")
        throw UsageError(options.tracks.string() + ": with --points the output is a table: name a .csv file");

    options.isReferenceOpen = !options.followsReference();
    if (options.isReferenceOpen)
        options.reference = 0;
}

void checkTracking(const GivenOptions& given, const RunOptions& options)
{
    if (!given.count("aligned"))
        refuseAny(given, {"resample"}, "without frames to resample: add --aligned, or leave it out");
    if (!options.followsReference())
        return refuseAny(given, {"aligned", "motion", "backward-confidence"},
                         "without a frame to align to: add one, such as --reference=0");
    const std::string reason =
        "with --reference or --points, which follow one frame to every other: leave it out";
    if (options.step != 1 || options.stride != 1)
        throw UsageError((options.step != 1 ? "--step cannot be used " : "--stride cannot be used ") +
                         reason);
    if (options.folders.count(Content::Flow) && extensionOf(options.outputFolder()) == ".csv")
        throw UsageError(options.outputFolder().string() +
                         ": a table holds tracks: name their points with --points");
    if (options.takesEveryFlow() && options.reference > options.firstFrame)
        throw UsageError(cv::format("%s takes the flows in the order of their frames, so "
                                    "none may come before the reference: add --frames=%d:, or name a folder",
                                    options.writesStandardOutput ? "the standard output" : "the view",
                                    options.reference));
    if (options.referenceImage.empty() && !options.isReferenceOpen &&
        (options.reference < options.firstFrame || options.reference > options.lastFrame))
        throw UsageError(
            cv::format("the reference, frame %d, is not among the frames %s: widen --frames, or choose "
                       "another with --reference",
                       options.reference, given.at("frames").c_str()));
}

void checkSingleFiles(const RunOptions& options)
{
    if (hasVideoExtension(options.alignedStack))
        checkVideoName(options.alignedStack);
    if (options.view.empty())
        return;
    (options.drawsTracks() && hasImageExtension(options.view) ? checkImageName
                                                              : checkVideoName)(options.view);
}

void checkCombination(const RunOptions& options)
{
    if (options.format == "jpg" && options.bound == 0)
        throw UsageError("the format jpg needs a bound: give the longest flow to keep, such as --bound=20");
    checkFlowName("flow." + options.extension(), options.bound);
    if (options.writesStandardOutput && options.points.empty() && options.format != "flo" &&
        options.format != "npy")
        throw UsageError("the format " + options.format +
                         " cannot go to the standard output, since a reader could not tell where each flow "
                         "ends: use flo or npy");
    if (options.referenceImage.empty() &&
        static_cast<int64_t>((options.firstFrame + options.stride - 1) / options.stride) * options.stride +
                options.step >
            options.lastFrame)
        throw UsageError(cv::format(
            "the frames %d to %d hold no pair with a step of %d and a stride of %d: widen the range",
            options.firstFrame, options.lastFrame, options.step, options.stride));
    for (auto one = options.folders.begin(); one != options.folders.end(); ++one)
    {
        const std::vector<std::string> formats = flowFormats();
        if (const std::string extension = extensionOf(one->second);
            one->first != Content::Flow && !extension.empty() &&
            std::count(formats.begin(), formats.end(), extension.substr(1)) > 0)
            throw UsageError(one->second.string() + ": a single file is for two images: name a folder");
        for (auto other = options.folders.begin(); other != one; ++other)
            if (isSameFile(one->second / ".", other->second / "."))
                throw UsageError(one->second.string() + ": the flow, the backward flow, the confidence and "
                                                        "the aligned frames each need a folder of their own");
    }
}

void takeOptions(const GivenOptions& given, RunOptions& options)
{
    for (const OptionSpec& option : optionTable())
        if (const auto value = given.find(option.name); value != given.end() && option.take)
        {
            if (options.isOfTwoImages && option.use == OptionSpec::OfSequences)
                throw UsageError("--" + option.name +
                                 " is for a video or a folder of frames: leave it out for two images");
            // The plan, the records and each worker read such a file anew, and a pipe would be empty the
            // second time.
            if (!options.isOfTwoImages && option.role == OptionSpec::Input && isStream(value->second))
                throw UsageError(value->second + ": --" + option.name +
                                 " cannot be a pipe: save it to a file");
            if (option.role == OptionSpec::Output && value->second == "-")
                throw UsageError(
                    "--" + option.name +
                    " cannot go to the standard output: name a folder, or ./- for one of that name");
            option.take(value->second, options);
        }
    const auto output = given.find("output");
    options.writesStandardOutput = output != given.end() && output->second == "-";
    if (output != given.end() && !options.writesStandardOutput)
        (options.isOfTwoImages ? options.files : options.folders)[Content::Flow] = output->second;
}

void checkFiles(const RunOptions& options)
{
    const auto isJpegPair = [](const auto& file) {
        return file.first <= Content::Backward && extensionOf(file.second) == ".jpg";
    };
    const bool usesBound = std::any_of(options.files.begin(), options.files.end(), isJpegPair);
    for (const auto& file : options.files)
        if (file.first <= Content::Backward)
            checkFlowName(file.second, isJpegPair(file) || !usesBound ? options.bound : 0);
        else if (file.first != Content::Matches)
            checkImageName(file.second);
        else if (!usesBound && options.bound != 0)
            checkFlowName(file.second, options.bound);
}

} // namespace

Path RunOptions::nameOfFlow(const std::string& name) const
{
    for (const Content content : {Content::Flow, Content::Matches})
        if (files.count(content) || folders.count(content))
            return fileOf(content, name);
    return isOfTwoImages ? "-" : "flow " + name;
}

Path RunOptions::fileOf(Content content, const std::string& name) const
{
    if (isOfTwoImages)
        return files.at(content);
    const bool isImage = content == Content::Confidence || content == Content::BackwardConfidence;
    return folders.at(content) / Path(name + "." + (isImage ? "png" : extension()));
}

RunOptions parseOptionsOfTwoImages(const GivenOptions& given)
{
    RunOptions options;
    options.isOfTwoImages = true;
    takeOptions(given, options);
    const std::string extension = extensionOf(given.at("output"));
    if (given.at("output").empty())
        throw UsageError("OUT is empty: name a file, or - for the standard output");
    if (options.writesStandardOutput)
        indexOfName(options.format, {"flo", "npy"}, "format for the standard output");
    else if (options.format == "stmap" && extension != ".exr")
        throw UsageError("an ST map is an EXR file: end OUT with .exr");
    else if (given.count("format") && options.format != "stmap")
        throw UsageError("--format is for OUTDIR: for two images, OUT's extension chooses the format");
    if (extension == ".txt" || extension == ".match")
        options.files[Content::Matches] = options.files.extract(Content::Flow).mapped();
    checkFiles(options);
    return options;
}

RunOptions parseRunOptions(const GivenOptions& given)
{
    RunOptions options;
    takeOptions(given, options);
    if (!options.points.empty())
        takePoints(given, options);
    if (!given.count("output") && options.folders.empty() && options.alignedStack.empty() &&
        options.view.empty())
        throw UsageError("no output is named: add a folder for the flows, or a video for their view");
    if (!given.count("backward") && !options.folders.count(Content::Flow) &&
        !(options.writesStandardOutput && options.points.empty()))
        refuseAny(given, {"format", "bound"},
                  options.points.empty() ? "without a folder for the flows: add one, or leave it out"
                                         : "with --points, which writes no flows: leave it out");
    checkTracking(given, options);
    checkCombination(options);
    checkSingleFiles(options);
    return options;
}

} // namespace flowfields::io
