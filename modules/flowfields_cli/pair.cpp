#include "commands.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_formats.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/flows/st_map.hpp"
#include "flowfields_io/flows/warp.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/job/output_guard.hpp"
#include "flowfields_io/sequence/messages.hpp"

namespace flowfields::io {
namespace {

bool isMatchList(const Path& path)
{
    return extensionOf(path) == ".txt" || extensionOf(path) == ".match";
}

/// The files to write. Each may be empty, and `out` then stands for the standard output.
struct Outputs
{
    Path out, view, backward, confidence;
    double bound;
    /// Whether flows in EXR files are ST maps.
    bool writesStMaps;

    /// The bound is for whichever of the two flows is a JPEG pair.
    double boundOf(const Path& flow) const
    {
        return extensionOf(flow) == ".jpg" || (extensionOf(out) != ".jpg" && extensionOf(backward) != ".jpg")
                   ? bound
                   : 0;
    }

    /// Throws if an extension names no format.
    std::vector<Output> checkedList() const
    {
        std::vector<Output> all;
        for (const Path* flow : {&out, &backward})
            if (flow == &out && isMatchList(out) && boundOf(out) == 0)
                all.push_back({out});
            else if (!flow->empty())
            {
                checkFlowName(*flow, boundOf(*flow));
                all.push_back({*flow, Output::Flow});
            }
        for (const Path& image : {view, confidence})
            if (!image.empty())
            {
                checkImageName(image);
                all.push_back({image});
            }
        return all;
    }
};

struct PairResults
{
    Contents contents;
    /// The contents refer to these.
    cv::Mat flow, backward;
    bool isCut = false;
};

PairResults computeOutputs(FlowFields& algorithm, const cv::Mat& first, const cv::Mat& second,
                           const Georeference& georeference, const Outputs& outputs)
{
    Contents contents;
    cv::Mat flow, backward, confidence;
    const auto ifWanted = [](const Path& path, cv::Mat& result) {
        return path.empty() ? cv::_OutputArray() : cv::_OutputArray(result);
    };
    const auto addFlow = [&](const cv::Mat& values, const Path& path) {
        for (auto& file : outputs.writesStMaps&& extensionOf(path) == ".exr"
                              ? Contents{{path, encodeStMap(values)}}
                              : encodeFlow(values, path, outputs.boundOf(path), georeference))
            contents.push_back(std::move(file));
    };
    // A match list alone needs no dense flow.
    if (!isMatchList(outputs.out) || outputs.checkedList().size() > 1)
        algorithm.calcAll(first, second, flow, ifWanted(outputs.backward, backward),
                          ifWanted(outputs.confidence, confidence));
    if (!outputs.backward.empty())
        addFlow(backward, outputs.backward);
    if (!outputs.confidence.empty())
        contents.emplace_back(outputs.confidence,
                              encodeImage(confidenceImage(confidence), outputs.confidence));
    if (!outputs.view.empty())
        contents.emplace_back(outputs.view,
                              encodeImage(colourFlow(flow, typicalLongestFlow(flow)), outputs.view));
    if (isMatchList(outputs.out))
    {
        std::vector<cv::Point2f> from, to;
        algorithm.calcMatches(first, second, from, to);
        contents.emplace_back(outputs.out, encodeMatches(from, to));
    }
    else if (!outputs.out.empty())
        addFlow(flow, outputs.out);
    return {std::move(contents), flow, backward, !flow.empty() && lookUnrelated(first, second, flow)};
}

SourceFrame frameOfPair(const Path& path, const ImageChoice& choice, double maxMegapixels)
{
    const TiffStack stack = listTiffPages(path, choice.channel);
    if (stack.isOfOtherChannel)
        throw FileError(path, stack.objection);
    SourceFrame frame =
        readFrame(path, maxMegapixels, choice, stack.pages.empty() ? TiffPage() : stack.pages[0]);
    if (const std::string only =
            path.string() + cv::format(": only the first of its %zu pages is used: ", stack.pages.size());
        stack.pages.size() > 1)
        printNotes(
            {only + (stack.objection.empty() ? "for all, run flowfields STACK OUTDIR" : stack.objection)});
    if (!isStream(path) && isAnimatedPng(path))
        printNotes({path.string() +
                    ": only the first frame of the animation is used: for all, run flowfields VIDEO OUTDIR"});
    return frame;
}

} // namespace

void runPair(const Arguments& arguments, FlowFields& algorithm)
{
    const bool writesStandardOutput = arguments.operands[2] == "-";
    const std::string format = arguments.text("format", "flo");
    if (writesStandardOutput)
    {
        indexOfName(format, {"flo", "npy"}, "format for the standard output");
        checkBinaryOutput();
    }
    else if (format == "stmap" && extensionOf(arguments.operands[2]) != ".exr")
        throw UsageError("an ST map is an EXR file: end OUT with .exr");
    else if (arguments.has("format") && format != "stmap")
        throw UsageError("--format is for OUTDIR: for two images, OUT's extension chooses the format");
    for (const OptionSpec& option : optionTable())
        if (option.use == OptionSpec::OfSequences && arguments.has(option.name))
            throw UsageError("--" + option.name +
                             " is for a video or a folder of frames: leave it out for two images");
    if (arguments.operands[2].empty())
        throw UsageError("OUT is empty: name a file, or - for the standard output");
    const std::string &firstName = arguments.operands[0], &secondName = arguments.operands[1];
    const FrameOptions frameOptions{
        arguments.text("mask"),
        arguments.has("resize") ? parseResize(arguments.text("resize")) : cv::Size(),
        {arguments.has("channel") ? parseChannel(arguments.text("channel")) : -1, arguments.text("layer")}};
    const Outputs outputs{writesStandardOutput ? "" : arguments.operands[2],
                          arguments.text("view"),
                          arguments.text("backward"),
                          arguments.text("confidence"),
                          arguments.has("bound") ? parseBound(arguments.text("bound")) : 0,
                          format == "stmap"};
    guardOutputs({firstName, secondName, arguments.text("params"), algorithm.getModel(), frameOptions.mask},
                 outputs.checkedList());
    checkWritable(outputs.checkedList());

    const double limit = algorithm.getMaxMegapixels();
    const FramePreparer preparer(frameOptions, limit);
    SourceFrame first = frameOfPair(firstName, frameOptions.choice, limit),
                second = frameOfPair(secondName, frameOptions.choice, limit);
    alignOnMap(first, second, firstName, secondName);
    first = preparer.prepare(first, firstName);
    second = preparer.prepare(second, secondName);
    unifyFrames(first.pixels, second.pixels, firstName, secondName);
    const PairResults results =
        computeOutputs(algorithm, first.pixels, second.pixels, first.georeference, outputs);
    writeTogether(results.contents);
    if (writesStandardOutput)
        writeFlowToStandardOutput(results.flow, format);
    if (results.isCut)
        printNotes({noteOfCut(arguments.operands[2], firstName, secondName)});
}

} // namespace flowfields::io
