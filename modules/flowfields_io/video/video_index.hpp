// Which packet of a video holds which frame. With it, a frame's number does not depend on where decoding
// began.
#pragma once

#include "flowfields_io/files/files.hpp"
#include "presentation.hpp"

#include <opencv2/core.hpp>

namespace flowfields::io {

struct PacketEntry
{
    /// In the file, in bytes; negative if the format does not say.
    int64_t position = -1;
    /// What a seek asks for, in the stream's own unit.
    int64_t time = 0;
    int size = 0;
    /// The number of the frame that it holds, or -1 if a player shows none for it.
    int frame = -1;
    /// The file calls it a key. It may only begin a gradual refresh of the image.
    bool isKey = false;
    /// A key from which decoding gives the same frames as from the file's start.
    bool isStart = false;
    /// It follows a key but is shown before it, so it needs the key before that one.
    bool isLeading = false;
    bool isDamaged = false;
};

/// What a packet tells the decoder for all later ones too, such as a palette.
struct LastingData
{
    /// The packet's number in the file, and an AVPacketSideDataType.
    int packet = 0, kind = 0;
    std::string bytes;
};

struct VideoIndex
{
    /// In the order of the file, from its packet number `firstPacket` on.
    std::vector<PacketEntry> packets;
    int firstPacket = 0;
    /// Frames that were lost to damage count, so that the later ones' numbers stay true to their time.
    int frames = 0;

    /// The orientation tag turns the frames by a quarter, or mirrors them.
    bool isRotatedOrMirrored = false;
    /// Says that the file is cut short, unless it is empty.
    std::string shortfall;
    /// In the order of the file.
    std::vector<LastingData> lasting = {};
    /// A slice has none.
    Presentation presentation = {};

    /// The last start from which a packet's frame can be decoded, or 0. Both are places in `packets`.
    int startOf(int packet) const;
    /// What is needed to decode these frames.
    VideoIndex slice(cv::Range wanted) const;
};

/// Reads the packets without decoding them, unless their times do not tell which of them are frames.
VideoIndex indexVideo(const Path& path, double maxMegapixels);

} // namespace flowfields::io
