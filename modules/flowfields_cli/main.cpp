// The installed command-line program.
#include "commands.hpp"
#include "flowfields_io/frames/frame_source.hpp"

namespace tools {
namespace {

cv::Ptr<FlowFields> algorithmOf(const Arguments& arguments)
{
    auto algorithm =
        createFlowFields(arguments.text("preset"), arguments.text("data"), arguments.text("params"));
    if (arguments.has("model"))
        algorithm->setModel(std::filesystem::absolute(arguments.text("model")).string());
    return algorithm;
}

void run(const Arguments& arguments)
{
    const std::vector<std::string>& names = arguments.operands;
    if (names.size() == 3)
        runPair(arguments, *algorithmOf(arguments));
    else if (names.size() == 2 && (!hasPictureExtension(names[0]) || std::filesystem::is_directory(names[0])))
        runSequence(arguments, *algorithmOf(arguments));
    else
        throw UsageError(
            cv::format("expected FIRST SECOND OUT, VIDEO OUTDIR or FRAMEDIR OUTDIR but got %zu file names%s",
                       names.size(), names.size() == 2 ? ", the first of a picture" : ""));
}

Program describe()
{
    const std::vector<OptionSpec> options = {
        {"preset", "NAME", listed(namesOf("preset")) + " (default: plus-fast)."},
        {"data", "NAME", "The data term: " + listed(namesOf("dataTerm")) + "."},
        {"params", "FILE", "Parameters in YAML, JSON or XML; those left out keep the preset's values."},
        {"model", "FILE", "An ONNX network of your own, for --data=cnn."},
        {"view", "PICTURE", "Also write the flow as a colour picture; for OUTDIR, as a video."},
        {"format", "NAME", "The files in OUTDIR: flo (the default) or png (KITTI)."},
        {"backward", "FILE", "Also write the flow from SECOND to FIRST, as .flo or .png."},
        {"confidence", "PICTURE", "Also write the confidence, from black (0) to white (1)."}};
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
