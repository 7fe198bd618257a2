// Takes the place of ffmpeg/ in a build without FFmpeg.
#include "video_reader.hpp"
#include "video_stream.hpp"
#include "video_writer.hpp"

namespace flowfields::io {
namespace {

constexpr const char* kInsteadOfReading = "use a folder of images";
constexpr const char* kInsteadOfWriting = "leave out --view, or name an image or a folder";

[[noreturn]] void refuseVideo(const Path& path, const std::string& instead)
{
    throw FileError(path, "this build has no video: " + instead + ", or build with FFmpeg's libraries");
}

} // namespace

VideoIndex indexVideo(const Path& path, double)
{
    refuseVideo(path, kInsteadOfReading);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
VideoReader openVideoReader(const Path& path, VideoIndex, double, bool)
{
    refuseVideo(path, kInsteadOfReading);
}

std::unique_ptr<VideoStream> openVideoStream(InputStream& input, double)
{
    refuseVideo(input.name(), kInsteadOfReading);
}

void checkVideoName(const Path& path)
{
    refuseVideo(path, kInsteadOfWriting);
}

std::string commentOfVideo(const Path& path)
{
    refuseVideo(path, kInsteadOfWriting);
}

std::unique_ptr<VideoWriter> openVideoWriter(const Path& path, const Presentation&)
{
    refuseVideo(path, kInsteadOfWriting);
}

} // namespace flowfields::io
