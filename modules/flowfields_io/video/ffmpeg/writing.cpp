#include "ffmpeg.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <opencv2/imgproc.hpp>

#include <optional>

namespace tools {
namespace {

/// FFmpeg's own encoders, which every build has.
AVCodecID codecFor(const Path& path)
{
    if (!hasVideoExtension(path))
        throw FileError(path, "unknown video format: use .mp4, .avi, .mkv or .mov");
    return extensionOf(path) == ".avi" ? AV_CODEC_ID_MJPEG : AV_CODEC_ID_MPEG4;
}

class Encoder
{
public:
    /// Writes `file`, and names `path` in errors.
    Encoder(Path path_, const Path& file, cv::Size size, double framesPerSecond) : path(std::move(path_))
    {
        AVFormatContext* created = nullptr;
        check(avformat_alloc_output_context2(&created, nullptr, nullptr, urlOf(file).c_str()));
        format.reset(created);
        const AVCodec* codec = avcodec_find_encoder(codecFor(path));
        check(codec ? 0 : AVERROR_ENCODER_NOT_FOUND);
        context = owned(avcodec_alloc_context3(codec));
        context->width = frame->width = size.width;
        context->height = frame->height = size.height;
        frame->format = context->pix_fmt =
            codec->id == AV_CODEC_ID_MJPEG ? AV_PIX_FMT_YUVJ420P : AV_PIX_FMT_YUV420P;
        constexpr int kLargestMpeg4Rate = 65535, kQuantiser = 2;
        context->time_base = av_inv_q(av_d2q(framesPerSecond, kLargestMpeg4Rate));
        context->flags |= AV_CODEC_FLAG_QSCALE |
                          (format->oformat->flags & AVFMT_GLOBALHEADER ? AV_CODEC_FLAG_GLOBAL_HEADER : 0);
        context->global_quality = frame->quality = kQuantiser * FF_QP2LAMBDA;
        if (avcodec_open2(context.get(), codec, nullptr) < 0)
            throw FileError(path, cv::format("the format cannot hold frames of %dx%d: try .avi", size.width,
                                             size.height));
        stream = avformat_new_stream(format.get(), nullptr);
        check(stream ? avcodec_parameters_from_context(stream->codecpar, context.get()) : AVERROR(ENOMEM));
        stream->time_base = context->time_base;
        stream->avg_frame_rate = av_inv_q(context->time_base);
        check(av_frame_get_buffer(frame.get(), 0));
        scaler = owned(sws_getContext(size.width, size.height, AV_PIX_FMT_BGR24, size.width, size.height,
                                      context->pix_fmt, SWS_AREA, nullptr, nullptr, nullptr));
        check(avio_open(&format->pb, format->url, AVIO_FLAG_WRITE));
        check(avformat_write_header(format.get(), nullptr));
    }

    /// The picture has a spare row below it, into which the vector code may read.
    void add(const cv::Mat3b& picture, int number)
    {
        check(av_frame_make_writable(frame.get()));
        const uint8_t* const planes[4] = {picture.data};
        const int strides[4] = {static_cast<int>(picture.step)};
        check(sws_scale(scaler.get(), planes, strides, 0, frame->height, frame->data, frame->linesize));
        frame->pts = number;
        encode(frame.get());
    }

    void finish()
    {
        encode(nullptr);
        check(av_write_trailer(format.get()));
        check(avio_closep(&format->pb));
    }

private:
    struct Close
    {
        void operator()(AVFormatContext* container) const
        {
            avio_closep(&container->pb);
            avformat_free_context(container);
        }
    };

    void check(int status) const
    {
        if (status < 0)
            throw FileError(path, "cannot be written: " + ffmpegError(status));
    }

    void encode(const AVFrame* next)
    {
        check(avcodec_send_frame(context.get(), next));
        int status = 0;
        while ((status = avcodec_receive_packet(context.get(), packet.get())) >= 0)
        {
            packet->duration = 1;
            av_packet_rescale_ts(packet.get(), context->time_base, stream->time_base);
            check(av_interleaved_write_frame(format.get(), packet.get()));
        }
        check(status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status);
    }

    const LogListener silence;
    const Path path;
    std::unique_ptr<AVFormatContext, Close> format;
    AVStream* stream = nullptr;
    Owned<AVCodecContext> context;
    Owned<SwsContext> scaler;
    Owned<AVFrame> frame = owned(av_frame_alloc());
    Owned<AVPacket> packet = owned(av_packet_alloc());
};

class FfmpegWriter final : public VideoWriter
{
public:
    FfmpegWriter(const Path& path_, double framesPerSecond_)
        : path(path_), file(path), framesPerSecond(framesPerSecond_)
    {
    }

    void add(const cv::Mat3b& given) override
    {
        size = encoder ? size : given.size();
        const cv::Size odd(size.width % 2, size.height % 2);
        if (!encoder)
            encoder.emplace(path, file.temporaryPath(), size + odd, framesPerSecond);
        cv::Mat3b picture = given;
        if (given.size() != size)
            cv::resize(given, picture, size, 0, 0, cv::INTER_AREA);
        cv::copyMakeBorder(picture, padded, 0, odd.height + 1, 0, odd.width, cv::BORDER_REPLICATE);
        encoder->add(padded, count++);
    }

    void commit() override
    {
        encoder.value().finish();
        file.commit();
    }

private:
    const Path path;
    PendingFile file;
    const double framesPerSecond;
    std::optional<Encoder> encoder;
    cv::Size size;
    cv::Mat3b padded;
    int count = 0;
};

} // namespace

void checkVideoName(const Path& path)
{
    codecFor(path);
}

std::unique_ptr<VideoWriter> openVideoWriter(const Path& path, double framesPerSecond)
{
    return std::make_unique<FfmpegWriter>(path, framesPerSecond);
}

} // namespace tools
