#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <functional>
#include <memory>

namespace tools {

/// Whether the extension is that of a video that can be written.
inline bool hasVideoExtension(const Path& path)
{
    const std::string extension = extensionOf(path);
    return extension == ".avi" || extension == ".mkv" || extension == ".mov" || extension == ".mp4";
}

/// Throws unless such a video can be written.
void checkVideoName(const Path& path);

/// A video that appears complete or not at all. It has the size of its first picture, made even.
class VideoWriter
{
public:
    virtual ~VideoWriter() = default;
    virtual void add(const cv::Mat3b& picture) = 0;
    virtual void commit() = 0;
};

std::unique_ptr<VideoWriter> openVideoWriter(const Path& path, double framesPerSecond);

/// Writes the pictures `pictureOf(0)` to `pictureOf(count - 1)`, in that order.
inline void writeVideo(const Path& path, int count, const std::function<cv::Mat3b(int)>& pictureOf,
                       double framesPerSecond)
{
    const std::unique_ptr<VideoWriter> writer = openVideoWriter(path, framesPerSecond);
    for (int i = 0; i < count; ++i)
        writer->add(pictureOf(i));
    writer->commit();
}

} // namespace tools
