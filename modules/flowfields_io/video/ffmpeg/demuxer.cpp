#include "demuxer.hpp"

#include "decoder.hpp"
#include "flowfields_io/pictures/picture_size.hpp"

namespace tools {
namespace {

bool isMovingPicture(const AVStream& stream)
{
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           !(stream.disposition & AV_DISPOSITION_ATTACHED_PIC);
}

/// The one that a player chooses.
AVStream* mainVideoOf(AVFormatContext& format)
{
    if (const int best = av_find_best_stream(&format, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
        best >= 0 && isMovingPicture(*format.streams[best]))
        return format.streams[best];
    for (unsigned i = 0; i < format.nb_streams; ++i)
        if (isMovingPicture(*format.streams[i]))
            return format.streams[i];
    return nullptr;
}

/// It decodes some frames, so it needs the limit too.
void findStreams(AVFormatContext& format, double maxMegapixels)
{
    std::vector<AVDictionary*> options(format.nb_streams);
    for (AVDictionary*& option : options)
        av_dict_set_int(&option, "max_pixels", decoderPixelLimit(maxMegapixels), 0);
    avformat_find_stream_info(&format, options.empty() ? nullptr : options.data());
    for (AVDictionary*& option : options)
        av_dict_free(&option);
}

} // namespace

Demuxer::Demuxer(const Path& path, double maxMegapixels)
{
    const LogListener silence;
    AVDictionary* options = nullptr;
    // A playlist must not lead to the network.
    av_dict_set(&options, "protocol_whitelist", "file", 0);
    // An AVI file is then read by its index. Otherwise damage would shift the later frames' times.
    av_dict_set(&options, "fflags", "+sortdts", 0);
    AVFormatContext* opened = nullptr;
    const int status = avformat_open_input(&opened, urlOf(path).c_str(), nullptr, &options);
    av_dict_free(&options);
    format.reset(opened);
    if (status < 0)
        throw FileError(path,
                        "not a video that FFmpeg can read, or a damaged one (" + ffmpegError(status) + ")");
    const auto checkSize = [&] {
        if ((video = mainVideoOf(*format)))
            checkFrameSize({video->codecpar->width, video->codecpar->height}, maxMegapixels, path);
    };
    checkSize();
    listed = video ? avformat_index_get_entries_count(video) : 0;
    findStreams(*format, maxMegapixels);
    checkSize();
    // FFmpeg would show a text file as a terminal does.
    if (!video || hasFormat("tty"))
        throw FileError(path, "not a video: it has no moving picture");
    for (unsigned i = 0; i < format->nb_streams; ++i)
        format->streams[i]->discard = format->streams[i] == video ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
}

AVPacket* Demuxer::next()
{
    hasComplained = false;
    const LogListener listener([this](const void* origin, int level, std::string_view) {
        hasComplained |= origin == format.get() && level <= AV_LOG_ERROR;
    });
    int status = 0;
    do
    {
        av_packet_unref(packet.get());
        status = av_read_frame(format.get(), packet.get());
    } while (status == AVERROR(EAGAIN) ||
             (status >= 0 && (packet->stream_index != video->index || packet->size == 0)));
    hasComplained |= status < 0 ? status != AVERROR_EOF : (packet->flags & AV_PKT_FLAG_CORRUPT) != 0;
    return status < 0 ? nullptr : packet.get();
}

AVPacket* Demuxer::seek(const PacketEntry& wanted)
{
    const LogListener silence;
    const bool byBytes = isBroadcast() && !(format->iformat->flags & AVFMT_NO_BYTE_SEEK);
    if (wanted.position < 0 || (!byBytes && wanted.time == AV_NOPTS_VALUE) ||
        av_seek_frame(format.get(), video->index, byBytes ? wanted.position : wanted.time,
                      byBytes ? AVSEEK_FLAG_BYTE : AVSEEK_FLAG_BACKWARD) < 0)
        return nullptr;
    while (next() && packet->pos <= wanted.position)
        if (packet->pos == wanted.position && packet->size == wanted.size)
            return packet.get();
    return nullptr;
}

bool Demuxer::hasFormat(std::string_view name) const
{
    const std::string_view names = format->iformat->name;
    return names.substr(0, names.find(',')) == name;
}

const int32_t* Demuxer::displayMatrix() const
{
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
    const AVPacketSideData* side = av_packet_side_data_get(
        video->codecpar->coded_side_data, video->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
    return side ? reinterpret_cast<const int32_t*>(side->data) : nullptr;
#else
    return reinterpret_cast<const int32_t*>(
        av_stream_get_side_data(video, AV_PKT_DATA_DISPLAYMATRIX, nullptr));
#endif
}

} // namespace tools
