#include "source.hpp"

#include "flowfields_io/video/video_writer.hpp"
#include "image_source.hpp"
#include "video_source.hpp"

#include <climits>

namespace flowfields::io {
namespace {

/// What a folder without enough images may have been meant for.
std::string hintAtVideos(const Path& folder)
{
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (const std::string extension = extensionOf(entry.path());
            hasVideoExtension(entry.path()) || extension == ".webm" || extension == ".ts" ||
            extension == ".mts" || extension == ".m4v" || extension == ".mpg" || extension == ".y4m")
            return ". For its videos, name one such as " + entry.path().filename().string() +
                   ", or give them all to flowfields-batch, as in " +
                   (folder / Path("*" + entry.path().extension().string())).string();
    return "";
}

std::unique_ptr<Source> sourceOfAnyLength(const Path& path, const ReadOptions& options, bool keepsTurns)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (error)
        throw FileError(path, "cannot be read: " + error.message());
    if (is_directory(status))
        return std::make_unique<ImageSource>(Source::Folder, path, options,
                                             listFolder(path, options.choice.channel, keepsTurns));
    if (!is_regular_file(status))
        throw FileError(path, "it is a device: name a video file, a pipe or a folder of images");
    if (ImageList pages = listStack(path, options.choice.channel); !pages.images.empty())
        return std::make_unique<ImageSource>(Source::Stack, path, options, std::move(pages));
    return std::make_unique<VideoSource>(path, options, indexVideo(path, options.maxMegapixels));
}

} // namespace

std::unique_ptr<Source> openSource(const Path& path, const ReadOptions& options, bool keepsTurns)
{
    std::unique_ptr<Source> source = sourceOfAnyLength(path, options, keepsTurns);
    const int count = source->count();
    if (count >= 2)
        return source;
    if (const std::vector<std::string> shortfalls = source->shortfallsBefore(INT_MAX); !shortfalls.empty())
        throw FileError(shortfalls[0]);
    throw FileError(path, cv::format("it holds %d %s%s: flow needs at least two", count,
                                     source->isVideo() ? "frame" : "image", count == 1 ? "" : "s") +
                              (source->kind == Source::Folder ? hintAtVideos(path) : ""));
}

std::unique_ptr<Source> unpackSource(const std::string& packed, const Path& path, const ReadOptions& options)
{
    Unpacker values(packed);
    int kind = 0;
    values(kind);
    if (kind == Source::Video)
        return std::make_unique<VideoSource>(path, options, VideoSource::unpackIndex(values));
    return std::make_unique<ImageSource>(static_cast<Source::Kind>(kind), path, options,
                                         ImageSource::unpackList(values));
}

} // namespace flowfields::io
