#include "sequence_options.hpp"

#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/settings/usage_error.hpp"

#include <sstream>

namespace tools {
namespace {

int parseCount(const std::string& name, const std::string& text)
{
    const auto [count, rest] = parseTwoNumbers(text + ":", ":");
    if (count.value_or(0) < 1)
        throw UsageError("the " + name + " is '" + text + "': use a whole number of frames from 1 on");
    return count.value_or(1);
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

void checkCombination(const SequenceOptions& options)
{
    if (options.format == "jpg" && options.bound == 0)
        throw UsageError("the format jpg needs a bound: give the longest flow to keep, such as --bound=20");
    checkFlowName("flow." + options.format, options.bound);
    if (static_cast<int64_t>((options.firstFrame + options.stride - 1) / options.stride) * options.stride +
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
            throw UsageError(one->second.string() + ": a single file is for two pictures: name a folder");
        for (auto other = options.folders.begin(); other != one; ++other)
            if (isSameFile(one->second / ".", other->second / "."))
                throw UsageError(
                    one->second.string() +
                    ": the flow, the backward flow and the confidence each need a folder of their own");
    }
}

} // namespace

double parseBound(const std::string& text)
{
    std::istringstream digits(text);
    digits.imbue(std::locale::classic());
    double bound = 0;
    if (!(digits >> bound) || !digits.eof() || bound <= 0)
        throw UsageError("the bound is '" + text + "': use the longest flow to keep, such as 20 pixels");
    return bound;
}

SequenceOptions parseSequenceOptions(const std::map<std::string, std::string>& given)
{
    SequenceOptions options;
    for (const auto& [name, text] : given)
        if (name == "format")
            options.format = flowFormats()[indexOfName(text, flowFormats(), "format")];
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
            options.frames.mask = text;
        else
            options.folders[static_cast<Content>(
                indexOfName(name, {"output", "backward", "confidence"}, "option"))] = text;
    checkCombination(options);
    return options;
}

} // namespace tools
