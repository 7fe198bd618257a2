#pragma once

#include "clip_reader.hpp"
#include "flowfields_io/files/pending_file.hpp"

#include <fstream>

namespace flowfields::io {

/// Frames that wait in a temporary file.
class FrameSpool
{
public:
    /// A frame without its values, and where those lie in the file.
    struct Entry
    {
        WholeFrame frame;
        std::streamoff start;
        std::vector<std::pair<cv::Size, int>> sizesAndTypes;
    };

    /// The file lies beside `path`, which errors name.
    explicit FrameSpool(const Path& path);

    Entry store(WholeFrame frame);
    WholeFrame load(const Entry& entry);

private:
    const Path path;
    const PendingFile file;
    std::fstream stream;
};

} // namespace flowfields::io
