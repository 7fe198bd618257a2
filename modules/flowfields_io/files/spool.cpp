#include "spool.hpp"

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <memory>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#else
#include <unistd.h>
#endif

namespace tools {

bool isStream(const Path& source)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(source, error);
    return source == "-" || is_fifo(status) || is_socket(status);
}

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

Spool::Spool(const Path& stream, Path folder_)
    : name(stream == "-" ? "the standard input" : stream.string()), folder(std::move(folder_)),
      file(folder.path / "input.stream")
{
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> input(
        stream == "-" ? stdin : std::fopen(stream.string().c_str(), "rb"),
        [](std::FILE* own) { return own == stdin ? 0 : std::fclose(own); });
    const auto failure = [](const Path& where, const char* what) {
        return FileError(where, what + std::generic_category().message(errno));
    };
    if (!input)
        throw failure(name, "cannot be read: ");
    if (isatty(fileno(input.get())))
        throw FileError(name, "it is a terminal: pipe a video into the program, or name a file");
#ifdef _WIN32
    _setmode(fileno(input.get()), _O_BINARY);
#endif
    std::ofstream copy(path().c_str(), std::ios::binary);
    std::string block(1 << 20, '\0');
    while (const size_t count = copy ? std::fread(block.data(), 1, block.size(), input.get()) : 0)
        copy.write(block.data(), static_cast<std::streamsize>(count));
    if (std::ferror(input.get()))
        throw failure(name, "cannot be read: ");
    if (!copy.flush())
        throw failure(folder.path, "cannot hold the stream while it is read: ");
    if (copy.tellp() == 0)
        throw FileError(name, "it is empty: see whether the program that feeds it has failed");
}

std::string Spool::renamed(std::string message) const
{
    const std::string own = path().string();
    for (size_t at = 0; (at = message.find(own, at)) != std::string::npos; at += name.size())
        message.replace(at, own.size(), name);
    return message;
}

} // namespace tools
