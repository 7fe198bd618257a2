#pragma once

#include "path.hpp"

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tools {

/// A problem with a file, whose message starts with the file's name.
class FileError : public std::runtime_error
{
public:
    FileError(const Path& path, const std::string& problem)
        : std::runtime_error(path.string() + ": " + problem)
    {
    }
    /// Several such messages, a line each.
    explicit FileError(const std::string& messages) : std::runtime_error(messages) {}
};

/// The extension in lower case, with its dot.
std::string extensionOf(const Path& path);

std::string readFile(const Path& path);

struct FileEnds
{
    uint64_t size = 0;
    std::string head, tail;
};

/// Up to so many bytes of a file's start and of its end. Empty if it cannot be read.
FileEnds readEnds(const Path& path, size_t headSize, size_t tailSize);

/// A file that appears complete or not at all: it is written under a temporary name beside its place. It
/// keeps the permissions of a file that it replaces, and goes where a link leads.
class PendingFile
{
public:
    /// Throws if the place cannot be written, so a program can find out before it computes.
    explicit PendingFile(Path path);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    /// Removes the temporary file unless it was committed.
    ~PendingFile();

    /// The file gets both, one after the other.
    void write(std::string_view bytes, std::string_view more = {}) const;
    /// Moves the temporary file into place.
    void commit() const;
    /// For writers that open the file themselves. It has the same extension.
    const Path& temporaryPath() const { return temporary; }
    /// Whether a file has the kind of name that a temporary one gets.
    static bool isTemporary(const Path& path);

private:
    Path path, destination, temporary;
};

/// Writes a whole file through a PendingFile.
void writeFile(const Path& path, std::string_view bytes);

/// A file with its bytes.
struct FileContent
{
    FileContent(Path path_, std::string bytes_, std::string_view values_ = {})
        : path(std::move(path_)), bytes(std::move(bytes_)), values(values_)
    {
    }

    Path path;
    std::string bytes;
    /// More bytes, which stay where they are: a large flow is not copied on its way out.
    std::string_view values;
};

using Contents = std::vector<FileContent>;

/// Puts no file in place before all are written.
void writeTogether(const Contents& contents);

/// Whether two paths name one file, through links too. Neither has to exist.
bool isSameFile(const Path& a, const Path& b);

/// Throws if the output is one of the inputs, of which some may be empty.
void checkSpared(const std::vector<Path>& inputs, const Path& output);

/// Finds out before the computation whether an output would replace another file or cannot be written.
void checkOutputs(std::vector<Path> inputs, const std::vector<Path>& outputs);

} // namespace tools
