#include "sequence_options.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/st_map.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/settings/usage_error.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <set>
#include <sstream>

namespace flowfields::io {
namespace {

int parseCount(const std::string& name, const std::string& text)
{
    const int count = parseWholeNumber(text).value_or(0);
    if (count < 1)
        throw UsageError("the " + name + " is '" + text + "': use a whole number of frames from 1 on");
    return count;
}

void parseFrameRange(const std::string& text, SequenceOptions& options)
{
    const auto [first, last] = parseTwoNumbers(text, ":");
    if (!first && !last && text != ":")
        throw UsageError("the frames '" + text +
                         "' are not FIRST:LAST: use a range such as 100:200, 100: or :200");
    options.firstFrame = first.value_or(0);
    options.lastFrame = last.value_or(INT_MAX);
}

/// The plan, the records and each worker read this file anew, and a pipe would be empty the second time.
Path rereadableFile(const std::string& name, const Path& path)
{
    if (isStream(path))
        throw UsageError(path.string() + ": --" + name + " cannot be a pipe: save it to a file");
    return path;
}

void takeReference(const std::string& text, SequenceOptions& options)
{
    if (const std::optional<int> frame = parseWholeNumber(text))
        options.reference = *frame;
    else if (hasImageExtension(text))
        options.referenceImage = rereadableFile("reference", text);
    else
        throw UsageError("the reference is '" + text +
                         "': use the number of a frame, counted from 0, or the file of an image");
}

std::string parseFormat(const std::string& text)
{
    std::vector<std::string> names = flowFormats();
    names.emplace_back("stmap");
    return names[indexOfName(text, names, "format")];
}

void refuseAny(const GivenOptions& given, std::initializer_list<const char*> names, const std::string& reason)
{
    for (const char* name : names)
        if (given.count(name))
            throw UsageError(std::string("--") + name + " cannot be used " + reason);
}

void takePoints(const GivenOptions& given, SequenceOptions& options)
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

void takeAligned(const Path& path, SequenceOptions& options)
{
    if (path == "-")
        throw UsageError(
            "--aligned cannot go to the standard output: name a folder, or ./- for one of that name");
    const std::string extension = extensionOf(path);
    if (extension == ".tif" || extension == ".tiff" || hasVideoExtension(path))
        options.alignedStack = path;
    else if (hasImageExtension(path) || std::set<std::string>{".csv", ".gif", ".webm"}.count(extension))
        throw UsageError(path.string() + ": --aligned writes all frames: name a folder or a .tif file, or a "
                                         "video in .mp4, .avi, .mkv or .mov");
    else
        options.folders[Content::Aligned] = path;
}

void checkTracking(const GivenOptions& given, const SequenceOptions& options)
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

void checkSingleFiles(const SequenceOptions& options)
{
    if (hasVideoExtension(options.alignedStack))
        checkVideoName(options.alignedStack);
    if (options.view.empty())
        return;
    (options.drawsTracks() && hasImageExtension(options.view) ? checkImageName
                                                              : checkVideoName)(options.view);
}

void checkCombination(const SequenceOptions& options)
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

} // namespace

Contents SequenceOptions::encoded(Content content, const std::string& name, const cv::Mat2f& flow,
                                  const Georeference& georeference, const cv::Mat1f& confidence) const
{
    const Path path = fileOf(content, name);
    return format == "stmap" ? Contents{{path, encodeStMap(flow, confidence)}}
                             : encodeFlow(flow, path, bound, georeference);
}

cv::Mat2f SequenceOptions::storedFlow(const std::string& name) const
{
    const cv::Mat2f values = readFlow(fileOf(Content::Flow, name), bound);
    return format == "stmap" ? flowOfStMap(values) : values;
}

double parseBound(const std::string& text)
{
    std::istringstream digits(text);
    digits.imbue(std::locale::classic());
    double bound = 0;
    if (!(digits >> bound) || !digits.eof() || bound <= 0)
        throw UsageError("the bound is '" + text + "': use the longest flow to keep, such as 20 pixels");
    return bound;
}

SequenceOptions parseSequenceOptions(const GivenOptions& given)
{
    SequenceOptions options;
    for (const auto& [name, text] : given)
        if (name == "format")
            options.format = parseFormat(text);
        else if (name == "bound")
            options.bound = parseBound(text);
        else if (name == "step" || name == "stride")
            (name == "step" ? options.step : options.stride) = parseCount(name, text);
        else if (name == "frames")
            parseFrameRange(text, options);
        else if (name == "resize")
            options.frames.resize = parseResize(text);
        else if (name == "channel")
            options.frames.choice.channel = parseChannel(text);
        else if (name == "layer")
            options.frames.choice.layer = text;
        else if (name == "mask")
            options.frames.mask = rereadableFile(name, text);
        else if (name == "reference")
            takeReference(text, options);
        else if (name == "motion")
            options.motion = static_cast<int>(indexOfName(text, kMotionNames, "motion"));
        else if (name == "resample")
            options.resampling = static_cast<int>(indexOfName(text, kResamplingNames, "resampling"));
        else if (name == "aligned")
            takeAligned(text, options);
        else if (name == "view")
            options.view = text;
        else if (name == "points")
            options.points = rereadableFile(name, text);
        else if (name == "damaged")
            options.frames.choice.keepsDamaged =
                indexOfName(text, {"skip", "keep"}, "treatment of damaged frames") == 1;
        else if (name == "output" && text == "-")
            options.writesStandardOutput = true;
        else if (text == "-")
            throw UsageError("--" + name +
                             " cannot go to the standard output: name a folder, or ./- for one of that name");
        else
            options.folders[static_cast<Content>(indexOfName(
                name, {"output", "backward", "confidence", "aligned", "backward-confidence"}, "option"))] =
                text;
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
