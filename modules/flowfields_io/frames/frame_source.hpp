// The frames of a video file or of a folder of pictures, one after another.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/videoio.hpp>

#include <memory>

namespace tools {

class FrameSource
{
public:
    virtual ~FrameSource() = default;

    /// Exact for a folder. A video's header may be wrong, or say 0.
    virtual int expectedFrames() const = 0;
    virtual double framesPerSecond() const = 0;
    /// The name, without an extension, of the flow that starts at a frame.
    virtual std::string nameOf(int index) const = 0;
    /// The files that the frames come from, in order.
    virtual std::vector<Path> files() const = 0;
    /// The file to blame for a frame.
    virtual Path fileOf(int index) const = 0;

    /// Moves to the next frame, or the first. False at the end; throws if the end comes too early.
    virtual bool advance() = 0;
    /// The current frame. Throws if it cannot be read, and the next may still be.
    virtual cv::Mat read() = 0;
};

/// Throws unless the path is a video or a folder with at least two pictures.
std::unique_ptr<FrameSource> openFrames(const Path& path);

/// Opens a video file, and nothing else.
bool openVideo(const Path& path, cv::VideoCapture& capture);

/// Whether the extension is that of a still picture.
bool hasPictureExtension(const Path& path);

/// Sorts as people do: "2" before "10", and without regard to case.
bool naturalLess(const std::string& a, const std::string& b);

} // namespace tools
