// The installed command-line program.
#include "sequence/flow_sequence.hpp"
#include "sequence/flow_video.hpp"
#include "sequence/output_folder.hpp"
#include "sequence/progress.hpp"
#include "support/flow_formats.hpp"
#include "support/flow_view.hpp"
#include "support/pictures.hpp"
#include "support/settings.hpp"

#include <algorithm>
#include <list>

namespace tools {
namespace {

bool isMatchList(const Path& path)
{
    return extensionOf(path) == ".txt" || extensionOf(path) == ".match";
}

bool isFlowFile(const Path& path)
{
    return extensionOf(path) == ".flo" || extensionOf(path) == ".png";
}

/// The files to write. All but `out` may be empty.
struct Outputs
{
    Path out, view, backward, confidence;

    /// Throws if an extension names no format.
    std::vector<Path> checkedList() const
    {
        if (!isFlowFile(out) && !isMatchList(out))
            throw UsageError(
                out.string() +
                ": unknown output format: use .flo, .png (KITTI), or .txt or .match (a match list)");
        if (!backward.empty() && !isFlowFile(backward))
            throw UsageError(backward.string() + ": unknown flow format: use .flo or .png (KITTI)");
        for (const Path& picture : {view, confidence})
            if (!picture.empty())
                checkPictureName(picture);
        std::vector<Path> paths = {out, view, backward, confidence};
        paths.erase(std::remove(paths.begin(), paths.end(), Path()), paths.end());
        return paths;
    }
};

using Contents = std::vector<std::pair<Path, std::string>>;

Contents computeOutputs(FlowFields& algorithm, const cv::Mat& first, const cv::Mat& second,
                        const Outputs& outputs)
{
    Contents contents;
    cv::Mat flow, other;
    if (!outputs.backward.empty())
    {
        algorithm.calcBidirectional(first, second, flow, other);
        contents.emplace_back(outputs.backward, encodeFlow(other, outputs.backward));
    }
    if (!outputs.confidence.empty())
    {
        flow.release();
        algorithm.calcWithConfidence(first, second, flow, other);
        other.convertTo(other, CV_8U, 255);
        contents.emplace_back(outputs.confidence, encodePicture(other, outputs.confidence));
    }
    if (flow.empty() && (isFlowFile(outputs.out) || !outputs.view.empty()))
        algorithm.calc(first, second, flow);
    if (!outputs.view.empty())
        contents.emplace_back(outputs.view,
                              encodePicture(colourFlow(flow, typicalLongestFlow(flow)), outputs.view));
    if (isMatchList(outputs.out))
    {
        std::vector<cv::Point2f> from, to;
        algorithm.calcMatches(first, second, from, to);
        contents.emplace_back(outputs.out, encodeMatches(from, to));
    }
    else
        contents.emplace_back(outputs.out, encodeFlow(flow, outputs.out));
    return contents;
}

void checkSpared(const std::vector<Path>& inputs, const Path& output)
{
    for (const Path& input : inputs)
        if (!input.empty() && isSameFile(output, input))
            throw FileError(output, "writing it would overwrite " + input.string() + ": choose another name");
}

/// Finds out before the computation whether an output would replace another file or cannot be written.
void checkOutputs(std::vector<Path> inputs, const std::vector<Path>& outputs)
{
    for (const Path& output : outputs)
    {
        checkSpared(inputs, output);
        inputs.push_back(output);
        const PendingFile probe(output);
    }
}

/// Puts no file in place before all are written.
void writeTogether(const Contents& contents)
{
    std::list<PendingFile> files;
    for (const auto& [path, bytes] : contents)
        files.emplace_back(path).write(bytes);
    for (const PendingFile& file : files)
        file.commit();
}

cv::Ptr<FlowFields> algorithmOf(const Arguments& arguments)
{
    auto algorithm =
        createFlowFields(arguments.text("preset"), arguments.text("data"), arguments.text("params"));
    if (arguments.has("model"))
        algorithm->setModel(std::filesystem::absolute(arguments.text("model")).string());
    return algorithm;
}

void runPair(const Arguments& arguments)
{
    if (arguments.has("format"))
        throw UsageError("--format is for OUTDIR: for two pictures, OUT's extension chooses the format");
    const Path firstPath = arguments.operands[0], secondPath = arguments.operands[1],
               parameters = arguments.text("params");
    const Outputs outputs{arguments.operands[2], arguments.text("view"), arguments.text("backward"),
                          arguments.text("confidence")};
    const auto algorithm = algorithmOf(arguments);
    checkOutputs({firstPath, secondPath, parameters}, outputs.checkedList());
    const auto [first, second] = readFramePair(firstPath, secondPath);
    writeTogether(computeOutputs(*algorithm, first, second, outputs));
}

void runSequence(const Arguments& arguments)
{
    for (const std::string option : {"backward", "confidence"})
        if (arguments.has(option))
            throw UsageError("--" + option + " is for two pictures: use FIRST SECOND OUT");
    const Path source = arguments.operands[0], folder = arguments.operands[1], view = arguments.text("view"),
               parameters = arguments.text("params");
    const auto algorithm = algorithmOf(arguments);
    if (!view.empty())
    {
        checkVideoName(view);
        checkSpared({source, parameters}, view);
    }
    FlowSequence sequence(source, folder, arguments.text("format", "flo"), *algorithm);
    // Only now, since the video may be meant for the new folder.
    if (!view.empty())
        checkOutputs({}, {view});
    removeUnfinishedFiles(folder);
    ProgressLine line(sequence.expectedPairs());
    const int pairs =
        sequence.compute({0, INT_MAX}, [&](int done, int computed) { line.show(done, computed); });
    if (!view.empty())
        writeFlowVideo(
            view, pairs, [&](int pair) { return sequence.flowFile(pair); }, sequence.framesPerSecond());
}

void run(const Arguments& arguments)
{
    const std::vector<std::string>& names = arguments.operands;
    if (names.size() == 3)
        runPair(arguments);
    else if (names.size() == 2 && (!hasPictureExtension(names[0]) || std::filesystem::is_directory(names[0])))
        runSequence(arguments);
    else
        throw UsageError(
            cv::format("expected FIRST SECOND OUT, VIDEO OUTDIR or FRAMEDIR OUTDIR but got %zu file names%s",
                       names.size(), names.size() == 2 ? ", the first of a picture" : ""));
}

Program describe()
{
    std::vector<OptionSpec> options = settingOptions();
    options.push_back({"model", "FILE", "An ONNX network of your own, for --data=cnn."});
    options.push_back(
        {"view", "PICTURE", "Also write the flow as a colour picture; for OUTDIR, as a video."});
    options.push_back({"format", "NAME", "The files in OUTDIR: flo (the default) or png (KITTI)."});
    options.push_back({"backward", "FILE", "Also write the flow from SECOND to FIRST, as .flo or .png."});
    options.push_back({"confidence", "PICTURE", "Also write the confidence, from black (0) to white (1)."});
    return {
        "flowfields",
        "Usage: flowfields FIRST SECOND OUT [options]\n"
        "       flowfields VIDEO OUTDIR [options]\n"
        "       flowfields FRAMEDIR OUTDIR [options]\n\n"
        "Computes the optical flow from the picture FIRST to the picture SECOND. OUT's extension chooses\n"
        "the format: .flo, KITTI's 16-bit .png, or .txt or .match for lines of 'x1 y1 x2 y2'.\n\n"
        "For a video or a folder of frames, writes one flow per pair of frames into OUTDIR. A rerun\n"
        "computes only what is missing.\n",
        options, run};
}

} // namespace
} // namespace tools

int main(int argc, char** argv)
{
    return tools::runProgram(tools::describe, argc, argv);
}
