#include "flow_video.hpp"

#include "flow_formats.hpp"
#include "flow_view.hpp"
#include "flowfields_io/frames/frame_source.hpp"

#include <map>

namespace tools {
namespace {

int codecFor(const Path& path)
{
    const std::map<std::string, std::string> codecs = {
        {".avi", "MJPG"}, {".mkv", "mp4v"}, {".mov", "mp4v"}, {".mp4", "mp4v"}};
    const auto found = codecs.find(extensionOf(path));
    if (found == codecs.end())
        throw FileError(path, "unknown video format: use .mp4, .avi, .mkv or .mov");
    const std::string& code = found->second;
    return cv::VideoWriter::fourcc(code[0], code[1], code[2], code[3]);
}

/// Not the very longest, which would let one scene cut bleach the whole video.
float commonScale(int count, const std::function<Path(int)>& flowFile)
{
    std::vector<float> lengths(count);
    for (int i = 0; i < count; ++i)
        lengths[i] = typicalLongestFlow(readFlow(flowFile(i)));
    std::sort(lengths.begin(), lengths.end());
    return lengths.at(lengths.size() * 9 / 10);
}

int framesInVideo(const Path& path)
{
    cv::VideoCapture video;
    openVideo(path, video);
    int count = 0;
    while (video.grab())
        ++count;
    return count;
}

} // namespace

void checkVideoName(const Path& path)
{
    codecFor(path);
}

void writeFlowVideo(const Path& path, int count, const std::function<Path(int)>& flowFile,
                    double framesPerSecond)
{
    const float scale = commonScale(count, flowFile);
    const PendingFile file(path);
    cv::VideoWriter writer;
    for (int i = 0; i < count; ++i)
    {
        cv::Mat picture = colourFlow(readFlow(flowFile(i)), scale);
        // The codecs would cut off an odd row or column.
        cv::copyMakeBorder(picture, picture, 0, picture.rows % 2, 0, picture.cols % 2, cv::BORDER_REPLICATE);
        if (i == 0 &&
            !writer.open(file.temporaryPath().string(), codecFor(path), framesPerSecond, picture.size()))
            throw FileError(path, "this build of OpenCV cannot write the format at this size: try .avi");
        writer.write(picture);
    }
    writer.release();
    // cv::VideoWriter reports no failure.
    if (const int written = framesInVideo(file.temporaryPath()); written != count)
        throw FileError(
            path, cv::format("only %d of %d frames could be written: is the disk full?", written, count));
    file.commit();
}

} // namespace tools
