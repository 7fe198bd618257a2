#include "spool.hpp"

#include <cerrno>

#include <fstream>

namespace tools {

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

Spool::Spool(InputStream& stream, Path folder_)
    : name(stream.name()), folder(std::move(folder_)), file(folder.path / "input.stream")
{
    std::ofstream copy(path().c_str(), std::ios::binary);
    std::string block(1 << 20, '\0');
    while (const size_t count = copy ? stream.read(block.data(), block.size()) : 0)
        copy.write(block.data(), static_cast<std::streamsize>(count));
    if (!copy.flush())
        throw FileError(folder.path,
                        "cannot hold the stream while it is read: " + std::generic_category().message(errno));
    if (stream.wasStopped())
        throw FileError(name, "it was interrupted, and this kind of stream is of no use without its end");
}

std::string Spool::renamed(std::string message) const
{
    const std::string own = path().string();
    for (size_t at = 0; (at = message.find(own, at)) != std::string::npos; at += name.size())
        message.replace(at, own.size(), name);
    return message;
}

} // namespace tools
