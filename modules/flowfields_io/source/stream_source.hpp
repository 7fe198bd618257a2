#pragma once

#include "video_source.hpp"

namespace flowfields::io {

class StreamSource final : public DecodedSource
{
public:
    /// Waits for the first frame, and throws if there is none. The stream must outlive it. With `keepsTimes`,
    /// its presentation has the times so far if they vary, which take memory for as long as the stream lasts.
    StreamSource(InputStream& input, const ReadOptions& options, bool keepsTimes);

    int count() const override { return arrived; }
    bool reaches(int frame) override;
    const Presentation& presentation(int) override { return shown; }
    void stop() const override { input.stop(); }

    std::vector<std::string> shortfallsBefore(int frame) const override;
    bool isKnownByFrames() const override { return true; }
    void watchFrames(const DigestCallback& callback) override { onArrival = callback; }

private:
    const SourceFrame& decoded(int frame) override;

    InputStream& input;
    const std::unique_ptr<VideoStream> video;
    std::optional<StreamedFrame> first;
    const bool keepsTimes;
    Presentation shown = video->presentation();
    DigestCallback onArrival = [](int, const FrameDigest&) {};
    int arrived = 0;
    SourceFrame last;
};

} // namespace flowfields::io
