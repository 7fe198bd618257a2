// The installed command-line program.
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

/// Finds out before the computation whether an output would replace another file or cannot be written.
void checkOutputs(std::vector<Path> inputs, const std::vector<Path>& outputs)
{
    for (const Path& output : outputs)
    {
        for (const Path& other : inputs)
            if (!other.empty() && isSameFile(output, other))
                throw FileError(output,
                                "writing it would overwrite " + other.string() + ": choose another name");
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

void run(const Arguments& arguments)
{
    if (arguments.operands.size() != 3)
        throw UsageError(
            cv::format("expected FIRST SECOND OUT but got %zu file names", arguments.operands.size()));
    const Path firstPath = arguments.operands[0], secondPath = arguments.operands[1],
               parameters = arguments.text("params");
    const Outputs outputs{arguments.operands[2], arguments.text("view"), arguments.text("backward"),
                          arguments.text("confidence")};
    const auto algorithm = createFlowFields(arguments.text("preset"), arguments.text("data"), parameters);
    checkOutputs({firstPath, secondPath, parameters}, outputs.checkedList());
    const auto [first, second] = readFramePair(firstPath, secondPath);
    writeTogether(computeOutputs(*algorithm, first, second, outputs));
}

Program describe()
{
    std::vector<OptionSpec> options = settingOptions();
    options.push_back({"view", "PICTURE", "Also write the flow as a colour picture."});
    options.push_back({"backward", "FILE", "Also write the flow from SECOND to FIRST, as .flo or .png."});
    options.push_back({"confidence", "PICTURE", "Also write the confidence, from black (0) to white (1)."});
    return {
        "flowfields",
        "Usage: flowfields FIRST SECOND OUT [options]\n\n"
        "Computes the optical flow from the picture FIRST to the picture SECOND. OUT's extension chooses\n"
        "the format: .flo, KITTI's 16-bit .png, or .txt or .match for lines of 'x1 y1 x2 y2'.\n",
        options, run};
}

} // namespace
} // namespace tools

int main(int argc, char** argv)
{
    return tools::runProgram(tools::describe, argc, argv);
}
