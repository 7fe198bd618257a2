#pragma once

#include "flowfields_io/video/video_stream.hpp"

#include <deque>
#include <functional>

namespace flowfields::io {

/// The frames of a stream by their numbers. It has no count until it has ended, and cannot go back.
class LiveSource
{
public:
    /// Waits for the first frame, and throws if there is none. The stream must outlive it.
    LiveSource(InputStream& input, double maxMegapixels);

    /// Waits for a frame, and says whether it has come. Those on the way are held for `frameAt`, if they are
    /// wanted.
    bool reaches(int frame);
    /// Empty if it is lost, or was not held.
    SourceFrame frameAt(int frame);
    void forgetBefore(int frame);

    /// The frames so far.
    int count() const { return arrived; }
    /// It has the times so far, if they vary and are kept.
    const Presentation& presentation() const { return shown; }
    bool isCutShort() const { return video->isCutShort(); }
    /// Any thread may end the stream.
    void stop() const { input.stop(); }

    /// Which frames will be read. The others are not converted.
    std::function<bool(int frame)> isWanted = [](int) { return true; };
    /// It is told of every frame, in order, before that can be read. It may throw.
    std::function<void(int frame, const FrameDigest&)> onArrival = [](int, const FrameDigest&) {};
    /// Whether the frames' times are needed. They take memory for as long as the stream lasts.
    bool keepsTimes = false;

private:
    InputStream& input;
    const std::unique_ptr<VideoStream> video;
    std::optional<StreamedFrame> first;
    std::deque<std::pair<int, SourceFrame>> held;
    Presentation shown = video->presentation();
    int arrived = 0;
};

} // namespace flowfields::io
