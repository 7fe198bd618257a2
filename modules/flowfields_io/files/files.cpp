#include "files.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <list>
#include <memory>
#include <random>
#include <tuple>
#ifdef _WIN32
#include <io.h>
#else
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace tools {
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

/// The path with its links followed, also to a file that does not exist yet.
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

/// Returns once the file is on the disk. Without that, a crash after the rename could leave it cut short.
bool synchronise(const Path& path)
{
    const File file(std::fopen(path.string().c_str(), "ab"));
#ifdef _WIN32
    return file && _commit(_fileno(file.get())) == 0;
#else
    // Some file systems have nothing to synchronise.
    return file && (fsync(fileno(file.get())) == 0 || errno == EINVAL || errno == ENOTSUP);
#endif
}

/// Copies the owner and the permissions, as far as the user is allowed to. A file system that has neither is
/// no reason to fail.
void copyAccessRights(const Path& from, const Path& to)
{
#ifndef _WIN32
    if (struct stat status = {};
        stat(from.c_str(), &status) == 0 && chown(to.c_str(), status.st_uid, status.st_gid) != 0)
        std::ignore = chown(to.c_str(), static_cast<uid_t>(-1), status.st_gid);
#endif
    std::error_code error;
    if (const fs::file_status status = fs::status(from, error); !error)
        fs::permissions(to, status.permissions(), error);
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

PendingFile::PendingFile(Path path_) : path(std::move(path_)), destination(resolved(path))
{
    std::error_code error;
    if (fs::exists(destination, error) && !fs::is_regular_file(destination, error))
        throw FileError(path, "cannot be written: it is a folder or a device; name a regular file");
    if (fs::is_symlink(destination, error))
        throw FileError(path, "cannot be written: its links lead in a circle");
    temporary = destination.parent_path() /
                Path(".flowfields-" + std::to_string(std::random_device()()) + ".part" + extensionOf(path));
    write("");
    // What replaces a private file is private from the start.
    if (fs::exists(destination, error))
        fs::permissions(temporary, fs::perms::owner_read | fs::perms::owner_write, error);
}

PendingFile::~PendingFile()
{
    std::error_code ignored;
    fs::remove(temporary, ignored);
}

void PendingFile::write(std::string_view bytes, std::string_view more) const
{
    File file(std::fopen(temporary.string().c_str(), "wb"));
    const auto put = [&](std::string_view part) {
        return part.empty() || std::fwrite(part.data(), 1, part.size(), file.get()) == part.size();
    };
    if (!file || !put(bytes) || !put(more) || std::fclose(file.release()) != 0)
        throw FileError(path, "cannot be written: " + lastError());
}

void PendingFile::commit() const
{
    if (!synchronise(temporary))
        throw FileError(path, "cannot be written: " + lastError());
    copyAccessRights(destination, temporary);
    std::error_code error;
    fs::rename(temporary, destination, error);
    if (error)
        throw FileError(path, "cannot be written: " + error.message());
}

bool PendingFile::isTemporary(const Path& path)
{
    return path.filename().string().rfind(".flowfields-", 0) == 0 && path.stem().extension() == ".part";
}

void writeFile(const Path& path, std::string_view bytes)
{
    const PendingFile file(path);
    file.write(bytes);
    file.commit();
}

void writeTogether(const Contents& contents)
{
    std::list<PendingFile> files;
    for (const auto& [path, bytes, values] : contents)
        files.emplace_back(path).write(bytes, values);
    for (const PendingFile& file : files)
        file.commit();
}

bool isSameFile(const Path& a, const Path& b)
{
    std::error_code error;
    return fs::equivalent(a, b, error) || resolved(a) == resolved(b);
}

void checkSpared(const std::vector<Path>& inputs, const Path& output)
{
    for (const Path& input : inputs)
        if (!input.empty() && isSameFile(output, input))
            throw FileError(output, "writing it would overwrite " + input.string() + ": choose another name");
}

void checkOutputs(std::vector<Path> inputs, const std::vector<Path>& outputs)
{
    for (const Path& output : outputs)
    {
        checkSpared(inputs, output);
        inputs.push_back(output);
        const PendingFile probe(output);
    }
}

} // namespace tools
