// A video that is read once, forwards, as its bytes arrive.
#pragma once

#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/images/georeference.hpp"
#include "presentation.hpp"

#include <memory>
#include <optional>

namespace flowfields::io {

/// What a frame of a stream is known again by.
struct FrameDigest
{
    /// Of all its pixels, and of how it is turned.
    std::string fingerprint;
    /// The few rows that `flowfields-source 2` was made from.
    std::string sampledRows;
};

struct StreamedFrame
{
    /// As a VideoReader gives it, but always with its pixels unless it is lost or not wanted.
    SourceFrame frame;
    FrameDigest digest;
    /// When it is shown, in seconds.
    double time = 0;
};

class VideoStream
{
public:
    virtual ~VideoStream() = default;

    /// Waits for the next frame. There is none at the end.
    virtual std::optional<StreamedFrame> next(bool wantsPixels) = 0;
    /// Without the times. It is known once the first frame has come.
    virtual Presentation presentation() const = 0;
    /// Whether the stream has ended within a frame, or before the frames that it promised.
    virtual bool isCutShort() const = 0;
};

/// Throws if the stream, which must outlive the result, is no video.
std::unique_ptr<VideoStream> openVideoStream(InputStream& input, double maxMegapixels);

/// A TIFF stack cannot be read forwards, and neither can an MP4 whose index follows its frames.
bool canBeReadForwards(InputStream& input);

} // namespace flowfields::io
