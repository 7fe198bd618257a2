#pragma once

#include "flowfields_io/images/tiff/tiff_writer.hpp"
#include "flowfields_io/source/pixel_store.hpp"
#include "flowfields_io/source/source.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "flowfields_io/views/display.hpp"
#include "sink.hpp"

#include <deque>

namespace flowfields::io {

/// All aligned frames as one TIFF or one video, which appears complete or not at all. A video has 8 bits, and
/// shows the colours or else the chosen channel.
class AlignedClip final : public Sink
{
public:
    /// `times` has those of all frames, in their order. A stream's are not known yet, and since a TIFF's
    /// header holds them, its frames then wait until the end. So do those of the backward pass, until the
    /// forward one begins.
    AlignedClip(Path path, const Source& source, const Presentation& presentation, std::vector<double> times);

    void take(const Result& result) override;
    void finish(Report& report) override;

private:
    struct Waiting
    {
        /// Its bands' values are kept apart.
        WholeFrame frame;
        std::vector<PixelStore::Kept> values;
        double time;
    };

    Waiting setAside(const Result& result);
    void writeWaiting();
    void write(WholeFrame frame, double time);

    const Path path;
    const int channel;
    const bool hasConstantRate;
    std::vector<double> times;
    PendingFile file;
    std::fstream stream;
    std::optional<TiffWriter> tiff;
    std::unique_ptr<VideoWriter> video;
    Display display;
    PixelStore store;
    /// In their order.
    std::deque<Waiting> waiting;
};

} // namespace flowfields::io
