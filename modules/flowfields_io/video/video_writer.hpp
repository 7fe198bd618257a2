#pragma once

#include "flowfields_io/files/files.hpp"
#include "presentation.hpp"

#include <opencv2/core.hpp>

#include <memory>

namespace flowfields::io {

/// Whether the extension is that of a video that can be written.
inline bool hasVideoExtension(const Path& path)
{
    const std::string extension = extensionOf(path);
    return extension == ".avi" || extension == ".mkv" || extension == ".mov" || extension == ".mp4";
}

/// Throws unless such a video can be written.
void checkVideoName(const Path& path);

/// Empty if the file has no such tag, or is no video.
std::string commentOfVideo(const Path& path);

/// A video of 8 bits that appears complete or not at all. It has the size of its first image, made even.
class VideoWriter
{
public:
    virtual ~VideoWriter() = default;
    /// `time` is when the source shows the image. The first image takes the place of the source's first
    /// frame.
    virtual void add(const cv::Mat3b& image, double time) = 0;
    virtual void commit() = 0;
};

/// The video is shown as the source is: in its shape whatever the size of the images, and with its colours.
std::unique_ptr<VideoWriter> openVideoWriter(const Path& path, const Presentation& source);

} // namespace flowfields::io
