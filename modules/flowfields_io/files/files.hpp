#pragma once

#include "path.hpp"

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace flowfields::io {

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

/// The path with its links followed, also to a file that does not exist yet.
Path resolved(const Path& path);

/// The libraries of the formats report a lack of memory as any other failure. This tells by errno, and throws
/// std::bad_alloc.
void throwIfMemoryRanOut();

/// Throws with the cause that errno names.
[[noreturn]] void failToWrite(const Path& path);

/// Whether two paths name one file, through links too. Neither has to exist.
bool isSameFile(const Path& a, const Path& b);

} // namespace flowfields::io
