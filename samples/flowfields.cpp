// The installed command-line program.
#include "support/flow_formats.hpp"
#include "support/flow_view.hpp"
#include "support/pictures.hpp"
#include "support/settings.hpp"

#include <list>

namespace tools
{
namespace
{

bool isMatchList(const Path& path)
{
    return extensionOf(path) == ".txt" || extensionOf(path) == ".match";
}

void checkOutputName(const Path& path)
{
    if (extensionOf(path) != ".flo" && extensionOf(path) != ".png" && !isMatchList(path))
        throw UsageError(path.string() + ": unknown output format: use .flo, .png (KITTI), or .txt or .match "
                                         "(a match list)");
}

/// Finds out before the computation whether an output would replace another file or cannot be written.
void checkOutputs(std::vector<Path> inputs, const std::vector<Path>& outputs)
{
    for (const Path& output : outputs)
    {
        for (const Path& other : inputs)
            if (!other.empty() && isSameFile(output, other))
                throw FileError(output, "writing it would overwrite " + other.string() + ": choose another name");
        inputs.push_back(output);
        const PendingFile probe(output);
    }
}

/// Puts no file in place before all are written.
void writeTogether(const std::vector<std::pair<Path, std::string>>& contents)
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
        throw UsageError(cv::format("expected FIRST SECOND OUT but got %zu file names", arguments.operands.size()));
    const Path firstPath = arguments.operands[0], secondPath = arguments.operands[1], out = arguments.operands[2];
    const Path view = arguments.text("view"), parameters = arguments.text("params");
    const auto algorithm = createFlowFields(arguments.text("preset"), arguments.text("data"), parameters);

    checkOutputName(out);
    std::vector<Path> outputs = {out};
    if (!view.empty())
    {
        checkPictureName(view);
        outputs.push_back(view);
    }
    checkOutputs({firstPath, secondPath, parameters}, outputs);

    const auto [first, second] = readFramePair(firstPath, secondPath);
    cv::Mat2f flow;
    if (!isMatchList(out) || !view.empty())
        algorithm->calc(first, second, flow);
    std::vector<std::pair<Path, std::string>> contents;
    if (isMatchList(out))
    {
        std::vector<cv::Point2f> from, to;
        algorithm->calcMatches(first, second, from, to);
        contents.emplace_back(out, encodeMatches(from, to));
    }
    else
        contents.emplace_back(out, encodeFlow(flow, out));
    if (!view.empty())
        contents.emplace_back(view, encodePicture(colourFlow(flow, typicalLongestFlow(flow)), view));
    writeTogether(contents);
}

Program describe()
{
    std::vector<OptionSpec> options = settingOptions();
    options.push_back({"view", "PICTURE", "Also write the flow as a colour picture."});
    return {"flowfields",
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
