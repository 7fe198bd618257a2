// Takes the place of ffmpeg/ in a build without FFmpeg.
#include "video_reader.hpp"
#include "video_writer.hpp"

namespace tools {
namespace {

[[noreturn]] void refuseVideo(const Path& path)
{
    throw FileError(path,
                    "this build has no video: use a folder of pictures, or build with FFmpeg's libraries");
}

} // namespace

VideoIndex indexVideo(const Path& path, double)
{
    refuseVideo(path);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
VideoReader openVideoReader(const Path& path, VideoIndex, double)
{
    refuseVideo(path);
}

void checkVideoName(const Path& path)
{
    refuseVideo(path);
}

void writeVideo(const Path& path, int, const std::function<cv::Mat3b(int)>&, double)
{
    refuseVideo(path);
}

} // namespace tools
