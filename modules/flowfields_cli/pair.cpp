#include "commands.hpp"
#include "flowfields_io/flows/flow_formats.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/frames/pictures.hpp"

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
    cv::Mat flow, backward, confidence;
    const auto ifWanted = [](const Path& path, cv::Mat& result) {
        return path.empty() ? cv::_OutputArray() : cv::_OutputArray(result);
    };
    // A match list alone needs no dense flow.
    if (isFlowFile(outputs.out) || outputs.checkedList().size() > 1)
        algorithm.calcAll(first, second, flow, ifWanted(outputs.backward, backward),
                          ifWanted(outputs.confidence, confidence));
    if (!outputs.backward.empty())
        contents.emplace_back(outputs.backward, encodeFlow(backward, outputs.backward));
    if (!outputs.confidence.empty())
    {
        confidence.convertTo(confidence, CV_8U, 255);
        contents.emplace_back(outputs.confidence, encodePicture(confidence, outputs.confidence));
    }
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

/// Puts no file in place before all are written.
void writeTogether(const Contents& contents)
{
    std::list<PendingFile> files;
    for (const auto& [path, bytes] : contents)
        files.emplace_back(path).write(bytes);
    for (const PendingFile& file : files)
        file.commit();
}

} // namespace

void runPair(const Arguments& arguments, FlowFields& algorithm)
{
    if (arguments.has("format"))
        throw UsageError("--format is for OUTDIR: for two pictures, OUT's extension chooses the format");
    const Path firstPath = arguments.operands[0], secondPath = arguments.operands[1],
               parameters = arguments.text("params");
    const Outputs outputs{arguments.operands[2], arguments.text("view"), arguments.text("backward"),
                          arguments.text("confidence")};
    checkOutputs({firstPath, secondPath, parameters}, outputs.checkedList());
    const auto [first, second] = readFramePair(firstPath, secondPath);
    writeTogether(computeOutputs(algorithm, first, second, outputs));
}

} // namespace tools
