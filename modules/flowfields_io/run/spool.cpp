#include "spool.hpp"

#include "flowfields_io/source/video_source.hpp"
#include "output_folder.hpp"

#include <cerrno>

#include <fstream>

namespace flowfields::io {

Spool::NewFolder::NewFolder(Path path_) : path(std::move(path_))
{
    std::error_code error;
    isNew = std::filesystem::create_directories(path, error);
    if (error)
        throw FileError(path, "cannot be created: " + error.message());
}

Spool::NewFolder::~NewFolder()
{
    std::error_code ignored;
    if (isNew)
        std::filesystem::remove(path, ignored);
}

Spool::Spool(InputStream& stream, const RunOptions& options, double maxMegapixels)
    : name(stream.name()), folder(options.outputFolder()), file(folder.path / "input.stream")
{
    const SourceAccess earlier = earlierAccess(options);
    std::ofstream copy(file.temporaryPath().c_str(), std::ios::binary);
    if (earlier != SourceAccess::AsFile && canBeReadForwards(stream))
    {
        stream.copyTo(&copy);
        const std::unique_ptr<VideoStream> video = openVideoStream(stream, maxMegapixels);
        while (std::optional<StreamedFrame> frame =
                   copy.flush() && !isPartial ? video->next(false) : std::nullopt)
        {
            isPartial = digests.size() == static_cast<size_t>(options.lastFrame);
            digests.push_back({frame->digest.fingerprint, {}});
        }
        isPartial |= stream.wasStopped() && !digests.empty();
    }
    stream.copyTo(&copy);
    for (std::string block(1 << 20, '\0'); copy && !isPartial && stream.read(block.data(), block.size()) > 0;)
        ;
    stream.copyTo(nullptr);
    if (!copy.flush())
        throw FileError(folder.path,
                        "cannot hold the stream while it is read: " + std::generic_category().message(errno));
    if (stream.wasStopped() && !isPartial)
        throw FileError(name, "it was interrupted, and this kind of stream is of no use without its end");
    if (!isPartial && earlier != SourceAccess::AsStream)
        digests.clear();
}

std::unique_ptr<Source> Spool::open(RunOptions& options, const FlowFields& algorithm) const
{
    if (isPartial)
        options.lastFrame = static_cast<int>(digests.size()) - 1;
    std::unique_ptr<Source> source = openSource(file.temporaryPath(), options, algorithm);
    if (auto* video = dynamic_cast<VideoSource*>(source.get()))
        video->digests = digests;
    return source;
}

std::string Spool::renamed(std::string message) const
{
    const std::string own = file.temporaryPath().string();
    for (size_t at = 0; (at = message.find(own, at)) != std::string::npos; at += name.size())
        message.replace(at, own.size(), name);
    return message;
}

} // namespace flowfields::io
