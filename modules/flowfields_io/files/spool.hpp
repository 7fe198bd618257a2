#pragma once

#include "files.hpp"

namespace tools {

/// Whether a source is "-", for the standard input, or a pipe.
bool isStream(const Path& source);

/// A stream's bytes as a temporary file. A video's index may come last, and damage is judged by what follows
/// it, so a stream is read to its end first. The file lies in the output folder, since the system's may be in
/// memory.
class Spool
{
public:
    Spool(const Path& stream, Path folder);

    const Path& path() const { return file.temporaryPath(); }
    /// A message with the stream's name in place of the file's.
    std::string renamed(std::string message) const;

private:
    /// Removes a folder that it has created, unless something was put into it.
    struct NewFolder
    {
        explicit NewFolder(Path path);
        NewFolder(const NewFolder&) = delete;
        NewFolder& operator=(const NewFolder&) = delete;
        ~NewFolder();

        const Path path;
        bool isNew;
    };

    const std::string name;
    const NewFolder folder;
    const PendingFile file;
};

} // namespace tools
