#include "files.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <random>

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

/// The path with its links followed, as far as it exists.
Path resolved(const Path& path)
{
    std::error_code error;
    const Path result = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? path : result;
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
    while (const size_t count = std::fread(block.data(), 1, block.size(), file.get()))
        bytes.append(block, 0, count);
    if (std::ferror(file.get()))
        throw FileError(path, "cannot be read: " + lastError());
    return bytes;
}

PendingFile::PendingFile(Path path_) : path(std::move(path_)), destination(resolved(path))
{
    std::error_code error;
    if (fs::exists(destination, error) && !fs::is_regular_file(destination, error))
        throw FileError(path, "cannot be written: it is a folder or a device; name a regular file");
    temporary = destination.parent_path() /
                (".flowfields-" + std::to_string(std::random_device()()) + ".part" + extensionOf(path));
    write("");
}

PendingFile::~PendingFile()
{
    std::error_code ignored;
    fs::remove(temporary, ignored);
}

void PendingFile::write(std::string_view bytes) const
{
    File file(std::fopen(temporary.string().c_str(), "wb"));
    if (!file || (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size()) ||
        std::fclose(file.release()) != 0)
        throw FileError(path, "cannot be written: " + lastError());
}

void PendingFile::commit() const
{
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
