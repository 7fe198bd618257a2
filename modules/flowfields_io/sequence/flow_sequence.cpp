#include "flow_sequence.hpp"

#include "flowfields_io/flows/flow_formats.hpp"
#include "flowfields_io/frames/pictures.hpp"
#include "output_folder.hpp"

namespace tools {
namespace {

std::string extensionOfFormat(const std::string& format)
{
    if (format != "flo" && format != "png")
        throw UsageError("unknown format '" + format + "': use flo or png (KITTI)");
    return "." + format;
}

std::string summaryOf(const std::vector<std::string>& problems)
{
    constexpr size_t kMostListed = 10;
    std::string text = problems[0];
    for (size_t i = 1; i < std::min(problems.size(), kMostListed); ++i)
        text += "\n" + problems[i];
    return problems.size() > kMostListed ? text + cv::format("\nand %zu more", problems.size() - kMostListed)
                                         : text;
}

} // namespace

FlowSequence::FlowSequence(const Path& source, Path folder_, const std::string& format,
                           FlowFields& algorithm_)
    : extension(extensionOfFormat(format)), frames(openFrames(source)), folder(std::move(folder_)),
      algorithm(&algorithm_)
{
    if (const std::optional<Parameters> settings = claimFolder(folder, *frames, *algorithm))
    {
        earlier = FlowFields::create();
        earlier->setParameters(*settings);
        algorithm = earlier.get();
    }
}

int FlowSequence::compute(cv::Range pairs, const ProgressCallback& progress)
{
    int done = 0, computed = 0;
    cv::Mat previous;
    try
    {
        // Seeking in a video is not exact, so the frames before the range are passed one by one.
        for (int index = 0; index <= pairs.end && frames->advance(); ++index)
        {
            const bool closesPair = index > pairs.start;
            const bool isNeededNow = closesPair && isMissing(index - 1);
            const bool isNeededNext = index >= pairs.start && index < pairs.end && isMissing(index);
            const cv::Mat current = isNeededNow || isNeededNext ? readOrReport() : cv::Mat();
            if (isNeededNow && !previous.empty() && !current.empty())
            {
                writeFlow(index - 1, previous, current);
                ++computed;
            }
            previous = current;
            done += closesPair;
            if (closesPair && progress)
                progress(done, computed);
        }
    }
    catch (const FileError& error)
    {
        problems.emplace_back(error.what());
    }
    if (!problems.empty())
        throw FileError(summaryOf(problems));
    return done;
}

bool FlowSequence::isMissing(int pair) const
{
    // A file appears complete or not at all, but a power cut can leave it empty.
    std::error_code error;
    return std::filesystem::file_size(flowFile(pair), error) == 0 || error;
}

cv::Mat FlowSequence::readOrReport()
{
    try
    {
        return frames->read();
    }
    catch (const FileError& error)
    {
        problems.emplace_back(error.what());
        return {};
    }
}

void FlowSequence::writeFlow(int pair, cv::Mat first, cv::Mat second)
{
    std::string bytes;
    try
    {
        unifyFrames(first, second, frames->fileOf(pair), frames->fileOf(pair + 1));
        cv::Mat flow;
        algorithm->calc(first, second, flow);
        bytes = encodeFlow(flow, flowFile(pair));
    }
    catch (const FileError& error)
    {
        problems.emplace_back(error.what());
    }
    catch (const cv::Exception& error)
    {
        problems.push_back(flowFile(pair).string() + ": " + error.err);
    }
    // A failed write ends the run, since the next would fail too.
    if (!bytes.empty())
        writeFile(flowFile(pair), bytes);
}

} // namespace tools
