#include "demuxer.hpp"

#include "conversion.hpp"
#include "decoder.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "timing.hpp"

namespace flowfields::io {
namespace {

bool isMovingImage(const AVStream& stream)
{
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           !(stream.disposition & AV_DISPOSITION_ATTACHED_PIC);
}

/// The video stream that the ffmpeg program would choose: the one with the most pixels, where a stream that
/// is marked as the default gets five megapixels extra.
AVStream* mainVideoOf(AVFormatContext& format)
{
    const auto rankOf = [](const AVStream& stream) {
        constexpr int64_t kDefault = 5'000'000;
        return std::pair((stream.event_flags & AVSTREAM_EVENT_FLAG_NEW_PACKETS) != 0,
                         static_cast<int64_t>(stream.codecpar->width) * stream.codecpar->height +
                             (stream.disposition & AV_DISPOSITION_DEFAULT ? kDefault : 0));
    };
    AVStream* best = nullptr;
    for (unsigned i = 0; i < format.nb_streams; ++i)
        if (AVStream* stream = format.streams[i];
            isMovingImage(*stream) && (!best || rankOf(*stream) > rankOf(*best)))
            best = stream;
    return best;
}

/// FFmpeg decodes some frames to identify the streams, so the limit on their size applies here too.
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

void Demuxer::open(const Path& path, Order order)
{
    AVDictionary* options = nullptr;
    // A playlist must not lead to the network.
    av_dict_set(&options, "protocol_whitelist", io ? "none" : "file", 0);
    if (order == Order::OfIndex)
        av_dict_set(&options, "fflags", "+sortdts", 0);
    AVFormatContext* opened = avformat_alloc_context();
    if (!opened)
        throw std::bad_alloc();
    opened->pb = io.get();
    const int status = avformat_open_input(&opened, io ? "" : urlOf(path).c_str(), nullptr, &options);
    av_dict_free(&options);
    format.reset(opened);
    if (status < 0)
        throw FileError(path, "not a video that FFmpeg can read, or a damaged one");
    video = mainVideoOf(*format);
}

Demuxer::Demuxer(const Path& path, double maxMegapixels)
{
    const LogListener silence;
    // An AVI file is read by its index, or damage would shift the later frames' times. But the index passes
    // over the changes of a palette.
    open(path, Order::OfIndex);
    if (const int bits = video ? video->codecpar->bits_per_coded_sample : 0;
        hasFormat("avi") && bits > 0 && bits <= 8)
        open(path, Order::OfFile);
    chooseVideo(path, maxMegapixels);
}

Demuxer::Demuxer(InputStream& input, double maxMegapixels)
{
    constexpr int kBufferSize = 1 << 16;
    const auto read = [](void* stream, uint8_t* buffer, int size) {
        try
        {
            const size_t count =
                static_cast<InputStream*>(stream)->read(reinterpret_cast<char*>(buffer), size);
            return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
        }
        catch (const std::exception&)
        {
            return AVERROR(EIO);
        }
    };
    auto* buffer = static_cast<uchar*>(av_malloc(kBufferSize));
    io.reset(buffer ? avio_alloc_context(buffer, kBufferSize, 0, &input, read, nullptr, nullptr) : nullptr);
    if (!io)
        throw std::bad_alloc();
    const LogListener silence;
    open(input.name(), Order::OfFile);
    format->max_analyze_duration = AV_TIME_BASE / 10;
    format->fps_probe_size = 0;
    chooseVideo(input.name(), maxMegapixels);
}

void Demuxer::chooseVideo(const Path& path, double maxMegapixels)
{
    const auto checkSize = [&] {
        if (video)
            checkFrameSize({video->codecpar->width, video->codecpar->height}, maxMegapixels, path);
    };
    checkSize();
    std::vector<int> entries(format->nb_streams);
    std::transform(format->streams, format->streams + format->nb_streams, entries.begin(),
                   avformat_index_get_entries_count);
    // A live stream does not wait for more frames if its header says enough.
    if (!io || !video || video->codecpar->width == 0)
        findStreams(*format, maxMegapixels);
    video = mainVideoOf(*format);
    checkSize();
    listed = video && video->index < static_cast<int>(entries.size()) ? entries[video->index] : 0;
    // FFmpeg would show a text file as a terminal does.
    if (!video || hasFormat("tty"))
        throw FileError(path, "not a video: it has no moving image");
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
    // FFmpeg reports half a frame of this format as the plain end.
    hasComplained |= status == AVERROR_EOF && hasFormat("yuv4mpegpipe") && endOfLastPacket > 0 &&
                     avio_tell(format->pb) > endOfLastPacket;
    if (status < 0)
        return nullptr;
    endOfLastPacket = packet->pos + packet->size;
    return packet.get();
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

int64_t Demuxer::statedFrames() const
{
    // A writer that cannot go back to the header states this many.
    constexpr int64_t kNoCount = 1 << 30;
    return hasFormat("mov") ? listed : hasFormat("avi") && video->nb_frames < kNoCount ? video->nb_frames : 0;
}

bool Demuxer::hasFormat(std::string_view name) const
{
    const std::string_view names = format->iformat->name;
    return names.substr(0, names.find(',')) == name;
}

Presentation Demuxer::presentation(AVFrame* first) const
{
    const AVCodecParameters& codec = *video->codecpar;
    Presentation shown{first ? cv::Size(first->width, first->height) : cv::Size(codec.width, codec.height)};
    if (const AVRational shape = av_guess_sample_aspect_ratio(format.get(), video, first); shape.num > 0)
        shown.pixelAspect = av_q2d(shape);
    if (isSideways(orientationOf(displayMatrix())))
        shown = {{shown.size.height, shown.size.width}, 1 / shown.pixelAspect};

    const auto known = [](const char* name) {
        return !name || name == std::string_view("unknown") || name == std::string_view("reserved") ? ""
                                                                                                    : name;
    };
    shown.matrix = known(av_color_space_name(first ? first->colorspace : codec.color_space));
    shown.primaries = known(av_color_primaries_name(first ? first->color_primaries : codec.color_primaries));
    shown.transfer = known(av_color_transfer_name(first ? first->color_trc : codec.color_trc));
    const AVPixFmtDescriptor* layout =
        av_pix_fmt_desc_get(static_cast<AVPixelFormat>(first ? first->format : codec.format));
    shown.isYuv = layout && layout->nb_components >= 3 && !(layout->flags & AV_PIX_FMT_FLAG_RGB);
    shown.framesPerSecond = declaredRateOf(*video);
    return shown;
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

} // namespace flowfields::io
