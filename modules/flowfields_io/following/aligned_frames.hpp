// What --aligned writes: each frame pulled back onto the reference, with all its bands and at its own depth.
#pragma once

#include "clip_reader.hpp"
#include "flowfields_io/pictures/tiff/tiff_writer.hpp"

#include <fstream>

namespace tools {

/// Samples linearly. What has left the frame becomes the file's value for no data, or else NaN in floats and
/// 0 in whole numbers. `size` and `place` are the reference's, and the flow may have another size.
WholeFrame alignedFrame(WholeFrame frame, const cv::Mat2f& flow, cv::Size size, const MapPlace& place);

/// A file in the folder that keeps all of the frame: EXR for an EXR, TIFF for a TIFF or for floats, and else
/// PNG.
Contents encodeAlignedFrame(const WholeFrame& frame, const Path& folder, const Catalogue& source, int number);

/// One TIFF of all frames, which appears complete or not at all.
class AlignedStack
{
public:
    AlignedStack(const Path& path, int frames, WholeFrame reference);

    /// The frames before the reference come first, from the nearest on. They wait in a temporary file.
    void addEarlier(const WholeFrame& frame);
    void addLater(const WholeFrame& frame);
    void commit();

private:
    void writeUpToReference();

    const Path path;
    const PendingFile file, spool;
    std::fstream stream, spoolStream;
    std::unique_ptr<TiffWriter> writer;
    /// Empty once it is written.
    WholeFrame reference;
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
