#pragma once

#include "pending_file.hpp"
#include "streams.hpp"

namespace tools {

/// A stream's bytes as a temporary file. It is for what cannot be read forwards, such as a video
/// whose index comes last. The file lies in the output folder, since the system's may be in memory.
class Spool
{
public:
    Spool(InputStream& stream, Path folder);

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
