#include "files.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <memory>

namespace flowfields::io {
namespace fs = std::filesystem;
namespace {

struct CloseFile
{
    void operator()(std::FILE* file) const { (void)std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

std::string lastError()
{
    return std::generic_category().message(errno);
}

} // namespace

std::string extensionOf(const Path& path)
{
    std::string extension = path.extension().string();
    std::transform(extension.begin(), extension.end(), extension.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return extension;
}

std::string readFile(const Path& path)
{
    const File file(std::fopen(path.string().c_str(), "rb"));
    if (!file)
        throw FileError(path, "cannot be read: " + lastError());
    std::string bytes, block(1 << 16, '\0');
    std::error_code error;
    if (const uintmax_t size = fs::file_size(path, error); !error)
        bytes.reserve(size);
    while (const size_t count = std::fread(block.data(), 1, block.size(), file.get()))
        bytes.append(block, 0, count);
    if (std::ferror(file.get()))
        throw FileError(path, "cannot be read: " + lastError());
    return bytes;
}

FileEnds readEnds(const Path& path, size_t headSize, size_t tailSize)
{
    std::error_code error;
    const uint64_t size = fs::file_size(path, error);
    if (error)
        return {};
    FileEnds ends{size, std::string(std::min<uint64_t>(headSize, size), '\0'),
                  std::string(std::min<uint64_t>(tailSize, size), '\0')};
    std::ifstream file(path.c_str(), std::ios::binary);
    file.read(ends.head.data(), static_cast<std::streamsize>(ends.head.size()));
    file.seekg(static_cast<std::streamoff>(size - ends.tail.size()))
        .read(ends.tail.data(), static_cast<std::streamsize>(ends.tail.size()));
    return file ? ends : FileEnds();
}

Path resolved(const Path& path)
{
    constexpr int kMostLinks = 40;
    std::error_code error;
    Path result = fs::absolute(path, error);
    for (int i = 0; i < kMostLinks && fs::is_symlink(result, error); ++i)
        result = result.parent_path() / fs::read_symlink(result, error);
    const Path canonical = fs::weakly_canonical(result, error);
    return error ? result : canonical;
}

void throwIfMemoryRanOut()
{
    if (errno == ENOMEM)
        throw std::bad_alloc();
}

void failToWrite(const Path& path)
{
    throwIfMemoryRanOut();
    throw FileError(path, "cannot be written: " + (errno != 0 ? lastError() : "its writer has failed"));
}

bool isSameFile(const Path& a, const Path& b)
{
    std::error_code error;
    return fs::equivalent(a, b, error) || resolved(a) == resolved(b);
}

} // namespace flowfields::io
