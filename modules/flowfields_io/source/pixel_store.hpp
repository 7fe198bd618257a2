#pragma once

#include "flowfields_io/files/pending_file.hpp"

#include <opencv2/core.hpp>

#include <fstream>
#include <functional>
#include <map>
#include <optional>

namespace flowfields::io {

/// Keeps images that wait: 200 MB in memory, and the rest in a temporary file. It is for one thread.
class PixelStore
{
public:
    /// Gives an image back. Its room is free again when the last copy of this function ends, which must be
    /// before the store does.
    using Kept = std::function<cv::Mat()>;

    /// The file lies beside `path_`, which errors name.
    explicit PixelStore(Path path_) : path(std::move(path_)) {}

    Kept keep(const cv::Mat& pixels);

private:
    Kept keepInFile(const cv::Mat& pixels, std::streamsize size);

    const Path path;
    std::streamsize inMemory = 0;
    std::optional<PendingFile> file;
    std::fstream stream;
    /// The free places of the file, by their sizes.
    std::multimap<std::streamsize, std::streamoff> gaps;
};

} // namespace flowfields::io
