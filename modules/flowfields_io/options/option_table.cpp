#include "option_table.hpp"

#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "run_options.hpp"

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

void takeFrames(const std::string& text, RunOptions& options)
{
    const auto [first, last] = parseTwoNumbers(text, ":");
    if (!first && !last && text != ":")
        throw UsageError("the frames '" + text +
                         "' are not FIRST:LAST: use a range such as 100:200, 100: or :200");
    options.firstFrame = first.value_or(0);
    options.lastFrame = last.value_or(INT_MAX);
}

void takeReference(const std::string& text, RunOptions& options)
{
    if (const std::optional<int> frame = parseWholeNumber(text))
        options.reference = *frame;
    else if (hasImageExtension(text))
        options.referenceImage = text;
    else
        throw UsageError("the reference is '" + text +
                         "': use the number of a frame, counted from 0, or the file of an image");
}

void takeFormat(const std::string& text, RunOptions& options)
{
    std::vector<std::string> names = flowFormats();
    names.emplace_back("stmap");
    options.format = names[indexOfName(text, names, "format")];
}

void takeBound(const std::string& text, RunOptions& options)
{
    std::istringstream digits(text);
    digits.imbue(std::locale::classic());
    if (!(digits >> options.bound) || !digits.eof() || options.bound <= 0)
        throw UsageError("the bound is '" + text + "': use the longest flow to keep, such as 20 pixels");
}

void takeResize(const std::string& text, RunOptions& options)
{
    const auto [width, height] = parseTwoNumbers(text, "xX");
    if (!width || !height || *width + *height == 0)
        throw UsageError("the size '" + text +
                         "' is not WIDTHxHEIGHT: use one such as 640x360, or 640x0 to keep the aspect ratio");
    options.frames.resize = {*width, *height};
}

void takeChannel(const std::string& text, RunOptions& options)
{
    options.frames.choice.channel = parseWholeNumber(text).value_or(-1);
    if (options.frames.choice.channel < 0)
        throw UsageError("the channel is '" + text + "': use a whole number from 0 on");
}

template <Content Wanted>
void takeOutput(const std::string& text, RunOptions& options)
{
    (options.isOfTwoImages ? options.files : options.folders)[Wanted] = text;
}

void takeAligned(const std::string& text, RunOptions& options)
{
    const Path path = text;
    const std::string extension = extensionOf(path);
    if (extension == ".tif" || extension == ".tiff" || hasVideoExtension(path))
        options.alignedStack = path;
    else if (hasImageExtension(path) || std::set<std::string>{".csv", ".gif", ".webm"}.count(extension))
        throw UsageError(path.string() + ": --aligned writes all frames: name a folder or a .tif file, or a "
                                         "video in .mp4, .avi, .mkv or .mov");
    else
        options.folders[Content::Aligned] = path;
}

} // namespace

std::vector<OptionSpec> optionTable()
{
    using S = OptionSpec;
    using Text = const std::string&;
    return {
        {"preset", "NAME",
         "accurate (the default), ultrafast, realtime, basic, original, plus, plus-fast or plus-fast-x2."},
        {"data", "NAME", "The data term of the paper's presets: census, sift, sift-flow or cnn."},
        {"params", "FILE", "Parameters in YAML, JSON or XML; those left out keep the preset's values."},
        {"model", "FILE", "An ONNX network of your own, for --data=cnn."},
        {"view", "IMAGE", "Also write the flow as a colour image; for a sequence, as a video.",
         S::OfAnySource, S::Output,
         [](Text text, RunOptions& o) { (o.isOfTwoImages ? o.files[Content::View] : o.view) = text; }},
        {"backward", "FILE",
         "Also write the flow from the second frame to the first; for a sequence, into this folder.",
         S::OfAnySource, S::Output, takeOutput<Content::Backward>},
        {"confidence", "IMAGE",
         "Also write the confidence, from black (0) to white (1); for a sequence, into this folder.",
         S::OfAnySource, S::Output, takeOutput<Content::Confidence>},
        {"channel", "N", "Use this band of an image or channel of a hyperstack, counted from 0.",
         S::OfAnySource, S::Value, takeChannel},
        {"layer", "NAME", "Use this layer of an EXR file.", S::OfAnySource, S::Value,
         [](Text text, RunOptions& o) { o.frames.choice.layer = text; }},
        {"mask", "IMAGE", "Is 0 where the frames have no data.", S::OfAnySource, S::Input,
         [](Text text, RunOptions& o) { o.frames.mask = text; }},
        {"resize", "WxH", "Compute and write the flow at this size; a 0 keeps the aspect ratio.",
         S::OfAnySource, S::Value, takeResize},
        {"format", "NAME",
         "The flows of a sequence: flo (the default), png (KITTI), npy, exr, tif, jpg or stmap.",
         S::OfAnySource, S::Value, takeFormat},
        {"bound", "PIXELS", "For jpg: the flow that becomes 255, and whose negative becomes 0.",
         S::OfAnySource, S::Value, takeBound},
        {"step", "N", "Pair frame i with frame i + N.", S::OfSequences, S::Value,
         [](Text text, RunOptions& o) { o.step = parseCount("step", text); }},
        {"stride", "N", "Start a pair on every Nth frame.", S::OfSequences, S::Value,
         [](Text text, RunOptions& o) { o.stride = parseCount("stride", text); }},
        {"frames", "FIRST:LAST", "Only these frames, counted from 0, with both ends.", S::OfSequences,
         S::Value, takeFrames},
        {"damaged", "skip|keep", "Whether the damaged frames of a video are used as the decoder gives them.",
         S::OfSequences, S::Value,
         [](Text text, RunOptions& o) {
             o.frames.choice.keepsDamaged =
                 indexOfName(text, {"skip", "keep"}, "treatment of damaged frames") == 1;
         }},
        {"reference", "N|IMAGE",
         "Write the flow from frame N, or from an image, to every other frame. --backward then leads back to "
         "it.",
         S::OfSequences, S::Input, takeReference},
        {"backward-confidence", "DIR",
         "With --reference: also write which pixels of each frame the reference shows.", S::OfSequences,
         S::Output, takeOutput<Content::BackwardConfidence>},
        {"motion", "NAME",
         "With --reference: what the flow may do: free (the default), smooth, affine or rigid.",
         S::OfSequences, S::Value,
         [](Text text, RunOptions& o) {
             o.motion = static_cast<int>(indexOfName(text, kMotionNames, "motion"));
         }},
        {"aligned", "DIR|TIF|VIDEO",
         "With --reference: also write every frame pulled back onto the reference.", S::OfSequences,
         S::Output, takeAligned},
        {"resample", "NAME", "For --aligned: cubic (the default), linear or nearest.", S::OfSequences,
         S::Value,
         [](Text text, RunOptions& o) {
             o.resampling = static_cast<int>(indexOfName(text, kResamplingNames, "resampling"));
         }},
        {"points", "FILE", "Follow the points x,y in this file. A column 'frame' says where each starts.",
         S::OfSequences, S::Input, [](Text text, RunOptions& o) { o.points = text; }}};
}

} // namespace flowfields::io
