// The options of the flowfields program, and the choice between its forms.
#include "commands.hpp"
#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"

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

void runEitherForm(const Arguments& arguments)
{
    const std::vector<std::string>& names = arguments.operands;
    if (names.size() == 3)
        runPair(arguments, settingsOf(arguments).algorithm());
    else if (names.size() == 2 && !isLoneImage(names[0]))
        runSequence(arguments, settingsOf(arguments));
    else
        throw UsageError(cv::format("expected FIRST SECOND OUT, VIDEO OUTDIR, STACK OUTDIR or FRAMEDIR "
                                    "OUTDIR but got %zu file names%s",
                                    names.size(), names.size() == 2 ? ", the first of an image" : ""));
}

} // namespace

Program flowfieldsProgram()
{
    const std::vector<OptionSpec> options = {
        {"preset", "NAME", "One of the presets above (default: accurate)."},
        {"data", "NAME", "The data term of the paper's presets: census, sift, sift-flow or cnn."},
        {"params", "FILE", "Parameters in YAML, JSON or XML; those left out keep the preset's values."},
        {"model", "FILE", "An ONNX network of your own, for --data=cnn."},
        {"view", "IMAGE", "Also write the flow as a colour image; for OUTDIR, as a video."},
        {"backward", "FILE", "Also write the flow from SECOND to FIRST; for OUTDIR, into this folder."},
        {"confidence", "IMAGE",
         "Also write the confidence, from black (0) to white (1); for OUTDIR, into this folder."},
        {"channel", "N", "Use this band of an image or channel of a hyperstack, counted from 0."},
        {"layer", "NAME", "Use this layer of an EXR file."},
        {"mask", "IMAGE", "Is 0 where the frames have no data."},
        {"resize", "WxH", "Compute and write the flow at this size; a 0 keeps the aspect ratio."},
        {"format", "NAME",
         "The files in OUTDIR: flo (the default), png (KITTI), npy, exr, tif, jpg or stmap."},
        {"bound", "PIXELS", "For jpg: the flow that becomes 255, and whose negative becomes 0."},
        {"step", "N", "Pair frame i with frame i + N."},
        {"stride", "N", "Start a pair on every Nth frame."},
        {"frames", "FIRST:LAST", "Only these frames, counted from 0, with both ends."},
        {"damaged", "skip|keep", "Whether the damaged frames of a video are used as the decoder gives them."},
        {"reference", "N|IMAGE",
         "Write the flow from frame N, or from an image, to every other frame. --backward then leads back "
         "to it."},
        {"backward-confidence", "DIR",
         "With --reference: also write which pixels of each frame the reference shows."},
        {"motion", "NAME",
         "With --reference: what the flow may do: free (the default), smooth, affine or rigid."},
        {"aligned", "DIR|TIF|VIDEO",
         "With --reference: also write every frame pulled back onto the reference."},
        {"resample", "NAME", "For --aligned: cubic (the default), linear or nearest."},
        {"points", "FILE", "Follow the points x,y in this file. A column 'frame' says where each starts."}};
    return {
        "flowfields",
        "Usage: flowfields FIRST SECOND OUT [options]\n"
        "       flowfields VIDEO OUTDIR [options]\n"
        "       flowfields STACK OUTDIR [options]\n"
        "       flowfields FRAMEDIR OUTDIR [options]\n"
        "       flowfields VIDEO|STACK|FRAMEDIR OUT.csv --points=FILE [options]\n\n"
        "Computes the optical flow from the image FIRST to the image SECOND. OUT's extension chooses\n"
        "the format: .flo, KITTI's 16-bit .png, .npy, .exr, .tif, .jpg with --bound, or .txt or .match for\n"
        "lines of 'x1 y1 x2 y2'.\n\n"
        "For a video, a multi-page TIFF or a folder of frames, writes one flow per pair of frames into\n"
        "OUTDIR. A rerun computes only what is missing. VIDEO may be a pipe, or - for the standard input,\n"
        "and each flow is then written as soon as its frames have come. With - as the output, the flows\n"
        "go to the standard output.\n\n"
        "With --points, writes the table OUT.csv of 'frame,point,x,y,visible', and --view draws the "
        "tracks.\n\n"
        "Presets:\n"
        "  realtime      For live video: about the time of DIS's fast preset.\n"
        "  ultrafast     For video and large frames: about the time of DIS's medium preset.\n"
        "  accurate      For the lowest error, on noisy, rotated and zoomed footage too. The default.\n"
        "The others are the paper's method. They are for reproducing it, and take far longer:\n"
        "  basic         One scale alone.\n"
        "  original      The conference version.\n"
        "  plus          Flow Fields+, the journal version.\n"
        "  plus-fast     Flow Fields+ with fewer passes and one check. A data term or a parameter of the\n"
        "                paper's method makes it the default.\n"
        "  plus-fast-x2  Flow Fields+ Fast on every second pixel.\n",
        options, runEitherForm};
}

void printNotes(const std::vector<std::string>& notes)
{
    for (const std::string& note : notes)
        std::cerr << "flowfields: " << note << "\n";
}

} // namespace flowfields::io
