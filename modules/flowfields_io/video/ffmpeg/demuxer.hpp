#pragma once

#include "ffmpeg.hpp"
#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/video/video_index.hpp"

namespace flowfields::io {

/// The packets of a file's main video stream.
class Demuxer
{
public:
    /// Throws if the file is no video, or if its header gives a size past the limit.
    Demuxer(const Path& path, double maxMegapixels);
    /// The same for a stream, which must outlive it. It reads no further ahead than it must, and cannot seek.
    Demuxer(InputStream& input, double maxMegapixels);

    /// Null at the end. It is valid until the next call.
    AVPacket* next();
    /// Whether the last call of `next` came upon damage.
    bool foundDamage() const { return hasComplained; }
    /// Tries to jump to a packet, and returns it. After a null, the place in the file is unknown.
    AVPacket* seek(const PacketEntry& wanted);

    const AVStream& stream() const { return *video; }
    /// The number of packets in the index that the file begins or ends with.
    int listedPackets() const { return listed; }
    /// The number of frames that the header of an AVI or a QuickTime file promises, or 0.
    int64_t statedFrames() const;
    bool hasFormat(std::string_view name) const;
    /// Whether the format is one for broadcast, which has no index and may be spliced from several
    /// recordings.
    bool isBroadcast() const { return (format->iformat->flags & AVFMT_TS_DISCONT) != 0; }
    /// When the first of the file's streams begins, in seconds. NaN if that is unknown.
    double startTime() const
    {
        return format->start_time == AV_NOPTS_VALUE ? NAN
                                                    : static_cast<double>(format->start_time) / AV_TIME_BASE;
    }
    /// What the header says. A stream's first frame, if it is given, says more.
    Presentation presentation(AVFrame* first = nullptr) const;
    std::string comment() const
    {
        const AVDictionaryEntry* tag = av_dict_get(format->metadata, "comment", nullptr, 0);
        return tag ? tag->value : "";
    }
    /// Null if the stream has none.
    const int32_t* displayMatrix() const;

private:
    struct Close
    {
        void operator()(AVFormatContext* context) const { avformat_close_input(&context); }
        void operator()(AVIOContext* context) const
        {
            av_freep(&context->buffer);
            avio_context_free(&context);
        }
    };

    enum class Order
    {
        OfIndex,
        OfFile
    };

    void open(const Path& path, Order order);
    void chooseVideo(const Path& path, double maxMegapixels);

    /// Null for a file.
    std::unique_ptr<AVIOContext, Close> io;
    std::unique_ptr<AVFormatContext, Close> format;
    AVStream* video = nullptr;
    Owned<AVPacket> packet = owned(av_packet_alloc());
    int listed = 0;
    int64_t endOfLastPacket = 0;
    bool hasComplained = false;
};

} // namespace flowfields::io
