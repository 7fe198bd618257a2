#pragma once

#include "clip_reader.hpp"
#include "display.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/pictures/tiff/tiff_writer.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <fstream>

namespace tools {

/// All aligned frames as one TIFF or one video, which appears complete or not at all. A video has 8 bits, and
/// shows the colours or else the chosen channel.
class AlignedClip
{
public:
    /// The catalogue must outlive it. Only a TIFF needs the number of frames.
    AlignedClip(Path path, const Catalogue& source, int frames);

    /// The reference and the frames before it come first, from the reference backwards. They wait in a
    /// temporary file.
    void addEarlier(const WholeFrame& frame);
    void addLater(const WholeFrame& frame);
    void commit();

private:
    void writeEarlier();
    void write(const WholeFrame& frame);

    const Path path;
    const Catalogue& source;
    const int frames;
    PendingFile file, spool;
    std::fstream stream, spoolStream;
    std::optional<TiffWriter> tiff;
    std::unique_ptr<VideoWriter> video;
    std::optional<Display> display;

    /// The spooled frames without their values, and where each band's begin in the spool.
    std::vector<WholeFrame> spooled;
    struct SpooledBand
    {
        std::streamoff start;
        cv::Size size;
        int type;
    };
    std::vector<SpooledBand> spooledBands;
};

} // namespace tools
