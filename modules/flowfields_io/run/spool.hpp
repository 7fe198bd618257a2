#pragma once

#include "flowfields_io/files/pending_file.hpp"
#include "run.hpp"

namespace flowfields::io {

/// A stream's bytes as a temporary file. It is for what cannot be served in one pass, such as a video
/// whose index comes last. The file lies in the output folder, since the system's may be in memory.
class Spool
{
public:
    /// A stream that can be read forwards is copied up to the options' last frame, or until it is
    /// interrupted. Any other is of no use without its end.
    Spool(InputStream& stream, const RunOptions& options, double maxMegapixels);

    /// Ends the options' range where the copy ends.
    std::unique_ptr<Source> open(RunOptions& options, const FlowFields& algorithm) const;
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
    /// Of each frame, if the folders record the source as a stream. The length of a partial copy is a matter
    /// of chance.
    std::vector<FrameDigest> digests;
    bool isPartial = false;
};

} // namespace flowfields::io
