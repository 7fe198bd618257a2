#include "demuxer.hpp"
#include "ffmpeg.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <opencv2/imgproc.hpp>

#include <deque>
#include <optional>
#include <utility>

namespace flowfields::io {
namespace {

/// FFmpeg's own encoders, which every build has.
AVCodecID codecFor(const Path& path)
{
    if (!hasVideoExtension(path))
        throw FileError(path, "unknown video format: use .mp4, .avi, .mkv or .mov");
    return extensionOf(path) == ".avi" ? AV_CODEC_ID_MJPEG : AV_CODEC_ID_MPEG4;
}

/// What players take for a video without a tag.
AVColorSpace usualMatrixOf(cv::Size size)
{
    return size.width >= 1280 || size.height > 576 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
}

/// The source's own, where swscale has it.
AVColorSpace matrixFor(const Presentation& source, cv::Size size)
{
    const int own = av_color_space_from_name(source.matrix.c_str());
    for (const AVColorSpace known : {AVCOL_SPC_BT709, AVCOL_SPC_FCC, AVCOL_SPC_BT470BG, AVCOL_SPC_SMPTE170M,
                                     AVCOL_SPC_SMPTE240M, AVCOL_SPC_BT2020_NCL})
        if (own == known)
            return known;
    return usualMatrixOf(source.isYuv ? source.size : size);
}

/// From blue, green and red to luma and the two differences, for a matrix with these weights.
cv::Matx33d yuvMatrix(double red, double blue)
{
    const double green = 1 - red - blue;
    return {
        blue, green, red, 1, -green / (1 - blue), -red / (1 - blue), -blue / (1 - red), -green / (1 - red),
        1};
}

/// The pixels' shape that gives images of this size the source's shape. Rounding a size leaves them square.
AVRational pixelAspectFor(const Presentation& source, cv::Size size)
{
    constexpr int kLargestMpeg4Term = 255;
    const double aspect = source.pixelAspect * source.size.aspectRatio() / size.aspectRatio();
    return std::abs(aspect - 1) * std::min(size.width, size.height) < 0.6 ? AVRational{1, 1}
                                                                          : av_d2q(aspect, kLargestMpeg4Term);
}

/// The unit of the times. An AVI file has an entry for each tick, and readers take its ticks for its frames.
AVRational timeBaseFor(const Presentation& source, AVRational rate, bool isAvi)
{
    constexpr int kFineTicks = 90'000, kAviTicks = 600;
    if (source.hasConstantRate)
        return isAvi ? av_inv_q(rate) : AVRational{1, rate.num * cv::divUp(kFineTicks, rate.num)};
    const int ticks = isAvi ? kAviTicks : kFineTicks;
    return {1, ticks * cvCeil(4 * av_q2d(rate) / ticks)};
}

class Encoder
{
public:
    /// Writes `file`, and names `path` in errors. `size` is that of the images before they are made even.
    Encoder(Path path_, const Path& file, cv::Size size, const Presentation& source) : path(std::move(path_))
    {
        AVFormatContext* created = nullptr;
        check(avformat_alloc_output_context2(&created, nullptr, nullptr, urlOf(file).c_str()));
        format.reset(created);
        const AVCodec* codec = avcodec_find_encoder(codecFor(path));
        check(codec ? 0 : AVERROR_ENCODER_NOT_FOUND);
        context = owned(avcodec_alloc_context3(codec));
        const bool isAvi = codec->id == AV_CODEC_ID_MJPEG;
        context->width = frame->width = size.width + size.width % 2;
        context->height = frame->height = size.height + size.height % 2;
        frame->sample_aspect_ratio = context->sample_aspect_ratio = pixelAspectFor(source, size);
        frame->format = context->pix_fmt = isAvi ? AV_PIX_FMT_YUVJ420P : AV_PIX_FMT_YUV420P;
        setUpColours(source, size, isAvi);

        // The encoder only counts the frames. Their times go into the container, which is where players read
        // them.
        constexpr int kLargestMpeg4Rate = 65535, kQuantiser = 2;
        const double framesPerSecond = std::clamp(source.framesPerSecond, 1e-6, 1e8);
        context->time_base =
            av_inv_q(av_d2q(std::clamp<double>(framesPerSecond, 1, kLargestMpeg4Rate), kLargestMpeg4Rate));
        context->flags |= AV_CODEC_FLAG_QSCALE |
                          (format->oformat->flags & AVFMT_GLOBALHEADER ? AV_CODEC_FLAG_GLOBAL_HEADER : 0);
        context->global_quality = frame->quality = kQuantiser * FF_QP2LAMBDA;
        if (avcodec_open2(context.get(), codec, nullptr) < 0)
            throw FileError(path, cv::format("the format cannot hold frames of %dx%d: try .avi", size.width,
                                             size.height));
        check(av_frame_get_buffer(frame.get(), 0));

        stream = avformat_new_stream(format.get(), nullptr);
        check(stream ? avcodec_parameters_from_context(stream->codecpar, context.get()) : AVERROR(ENOMEM));
        const AVRational rate = av_d2q(framesPerSecond, std::max(1 << 20, cvCeil(framesPerSecond)));
        stream->sample_aspect_ratio = context->sample_aspect_ratio;
        stream->time_base = timeBaseFor(source, rate, isAvi);
        if (source.hasConstantRate)
            stream->avg_frame_rate = rate;
        // An AVI file cannot begin late.
        start = isAvi ? 0 : source.start;
        interval = 1 / framesPerSecond;
        // Without this, an MP4 gets its colour tags only if all three are known. The other formats lack the
        // option.
        av_opt_set(format->priv_data, "movflags", "+write_colr", 0);
        check(avio_open(&format->pb, format->url, AVIO_FLAG_WRITE));
        if (!source.comment.empty())
            check(av_dict_set(&format->metadata, "comment", source.comment.c_str(), 0));
        check(avformat_write_header(format.get(), nullptr));
    }

    /// The image has a spare row below it, into which the vector code may read. The time counts from the
    /// first.
    void add(cv::Mat3b& image, double time)
    {
        const int64_t stamp = ticksOf(start) + ticksOf(time);
        if (stamp <= std::exchange(lastStamp, stamp))
            throw FileError(
                path, "the format cannot hold times that lie as close together as the frames': use .mp4");
        stamps.push_back(stamp);
        if (recolouring)
            cv::transform(image, image, *recolouring);
        check(av_frame_make_writable(frame.get()));
        const uint8_t* const planes[4] = {image.data};
        const int strides[4] = {static_cast<int>(image.step)};
        check(sws_scale(scaler.get(), planes, strides, 0, frame->height, frame->data, frame->linesize));
        frame->pts = count++;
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

    int64_t ticksOf(double seconds) const { return std::llround(seconds / av_q2d(stream->time_base)); }

    /// Motion JPEG always has the matrix of BT.601 and the full range.
    void setUpColours(const Presentation& source, cv::Size size, bool isAvi)
    {
        context->colorspace = isAvi ? AVCOL_SPC_BT470BG : matrixFor(source, size);
        context->color_range = isAvi ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
        if (const int primaries = av_color_primaries_from_name(source.primaries.c_str());
            !source.primaries.empty() && primaries >= 0)
            context->color_primaries = static_cast<AVColorPrimaries>(primaries);
        if (const int transfer = av_color_transfer_from_name(source.transfer.c_str());
            !source.transfer.empty() && transfer >= 0)
            context->color_trc = static_cast<AVColorTransferCharacteristic>(transfer);

        // FFmpeg has decoded video without a tag by BT.601, where a player takes BT.709 for high definition.
        const bool isMisdecoded =
            source.isYuv && source.matrix.empty() && usualMatrixOf(source.size) == AVCOL_SPC_BT709;
        if (isMisdecoded && isAvi)
            recolouring = yuvMatrix(0.2126, 0.0722).inv() * yuvMatrix(0.299, 0.114);
        // Without exact rounding, grey turns green.
        scaler =
            owned(sws_getContext(frame->width, frame->height, AV_PIX_FMT_BGR24, frame->width, frame->height,
                                 context->pix_fmt, SWS_AREA | SWS_ACCURATE_RND, nullptr, nullptr, nullptr));
        const int* table = sws_getCoefficients(isMisdecoded ? AVCOL_SPC_SMPTE170M : context->colorspace);
        constexpr int kOne = 1 << 16;
        sws_setColorspaceDetails(scaler.get(), table, 1, table, isAvi, 0, kOne, kOne);
    }

    void encode(const AVFrame* next)
    {
        check(avcodec_send_frame(context.get(), next));
        int status = 0;
        while ((status = avcodec_receive_packet(context.get(), packet.get())) >= 0)
        {
            packet->pts = packet->dts = stamps.front();
            stamps.pop_front();
            packet->duration = std::max<int64_t>(ticksOf(interval), 1);
            check(av_interleaved_write_frame(format.get(), packet.get()));
        }
        check(status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status);
    }

    const Path path;
    std::unique_ptr<AVFormatContext, Close> format;
    AVStream* stream = nullptr;
    Owned<AVCodecContext> context;
    Owned<SwsContext> scaler;
    Owned<AVFrame> frame = owned(av_frame_alloc());
    Owned<AVPacket> packet = owned(av_packet_alloc());
    std::optional<cv::Matx33d> recolouring;
    /// In seconds.
    double start = 0, interval = 0;
    /// Of the frames that are in the encoder, in the stream's unit.
    std::deque<int64_t> stamps;
    int64_t lastStamp = -1, count = 0;
};

class FfmpegWriter final : public VideoWriter
{
public:
    FfmpegWriter(const Path& path_, Presentation source_)
        : path(path_), file(path), source(std::move(source_))
    {
    }

    ~FfmpegWriter() override
    {
        const LogListener silence;
        encoder.reset();
    }

    void add(const cv::Mat3b& given, double time) override
    {
        const LogListener silence;
        if (!encoder)
        {
            size = given.size();
            firstTime = time;
            encoder.emplace(path, file.temporaryPath(), size, source);
        }
        cv::Mat3b image = given;
        if (given.size() != size)
            cv::resize(given, image, size, 0, 0, cv::INTER_AREA);
        cv::copyMakeBorder(image, padded, 0, size.height % 2 + 1, 0, size.width % 2, cv::BORDER_REPLICATE);
        encoder->add(padded, time - firstTime);
    }

    void commit() override
    {
        const LogListener silence;
        encoder.value().finish();
        file.commit();
    }

private:
    const Path path;
    PendingFile file;
    const Presentation source;
    std::optional<Encoder> encoder;
    cv::Size size;
    cv::Mat3b padded;
    double firstTime = 0;
};

} // namespace

void checkVideoName(const Path& path)
{
    codecFor(path);
}

std::string commentOfVideo(const Path& path)
{
    try
    {
        const LogListener silence;
        return Demuxer(path, INFINITY).comment();
    }
    catch (const FileError&)
    {
        return {};
    }
}

std::unique_ptr<VideoWriter> openVideoWriter(const Path& path, const Presentation& source)
{
    return std::make_unique<FfmpegWriter>(path, source);
}

} // namespace flowfields::io
