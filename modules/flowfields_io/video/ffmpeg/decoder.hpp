#pragma once

#include "ffmpeg.hpp"

#include <deque>

namespace flowfields::io {

/// A little above the limit, since decoders pad their frames.
inline int64_t decoderPixelLimit(double maxMegapixels)
{
    return static_cast<int64_t>(maxMegapixels * 1.1e6) + (1 << 16);
}

/// The side data of a packet that a decoder keeps for the later ones.
constexpr AVPacketSideDataType kLastingKinds[] = {AV_PKT_DATA_PALETTE, AV_PKT_DATA_NEW_EXTRADATA};

/// Decodes on the calling thread alone, so that each complaint belongs to the packet that was sent.
class Decoder
{
public:
    /// Throws if FFmpeg has no decoder for the stream.
    Decoder(const AVStream& stream, double maxMegapixels, const Path& path);

    /// Adds to `frames` those that are complete, each with the `number` of its packet as its pts. A null
    /// packet gives the last ones. Returns whether the packet was whole.
    bool decode(AVPacket* packet, int number, std::deque<Owned<AVFrame>>& frames);

    /// Whether the decoder marks a frame as patched up.
    static bool isPatched(const AVFrame& frame);

private:
    Owned<AVCodecContext> context;
};

} // namespace flowfields::io
