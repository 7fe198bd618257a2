#pragma once

#include "display.hpp"
#include "flowfields_io/images/tiff/tiff_writer.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "frame_spool.hpp"

#include <deque>
#include <optional>

namespace flowfields::io {

/// All aligned frames as one TIFF or one video, which appears complete or not at all. A video has 8 bits, and
/// shows the colours or else the chosen channel.
class AlignedClip
{
public:
    /// `times` has those of all frames, in their order. A stream's are not known yet, and since a TIFF's
    /// header holds them, its frames then wait in a temporary file.
    AlignedClip(Path path, const FrameIndex& source, const Presentation& presentation,
                std::vector<double> times);

    /// The reference and the frames before it come first, from the reference backwards. They wait too.
    void addEarlier(const WholeFrame& frame, double time);
    void addLater(const WholeFrame& frame, double time);
    void commit();

private:
    /// What the file takes of a frame.
    WholeFrame partToWrite(const WholeFrame& frame);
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
    FrameSpool spool;
    /// With their times, in their order.
    std::deque<std::pair<FrameSpool::Entry, double>> waiting;
};

} // namespace flowfields::io
