#include "decoder.hpp"

#include <algorithm>

namespace flowfields::io {
namespace {

/// Decoders patch up most damage and report success, so their log has to tell.
bool tellsOfDamage(int level, std::string_view text)
{
    // These errors are about the data beside the image, and many whole files have them.
    constexpr std::string_view kHarmless[] = {"SEI", "VUI", "APP fields", "mmco", "EXIF", "exif", "ICC"};
    const auto isMentioned = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
    return isMentioned("concealing") ||
           (level <= AV_LOG_ERROR && std::none_of(std::begin(kHarmless), std::end(kHarmless), isMentioned));
}

} // namespace

Decoder::Decoder(const AVStream& stream, double maxMegapixels, const Path& path)
{
    const LogListener silence;
    const std::string name = avcodec_get_name(stream.codecpar->codec_id);
    const AVCodec* codec = avcodec_find_decoder(stream.codecpar->codec_id);
    if (!codec)
        throw FileError(path, "this FFmpeg has no decoder for its codec, " + name + ": convert the video");
    context = owned(avcodec_alloc_context3(codec));
    const int status = avcodec_parameters_to_context(context.get(), stream.codecpar);
    context->thread_count = 1;
    context->max_pixels = std::min<int64_t>(decoderPixelLimit(maxMegapixels), INT_MAX);
    context->err_recognition = AV_EF_CRCCHECK;
    // Otherwise a crop on the left is applied only as far as it keeps the rows aligned.
    context->flags |= AV_CODEC_FLAG_UNALIGNED;
    context->pkt_timebase = stream.time_base;
    if (status < 0 || avcodec_open2(context.get(), codec, nullptr) < 0)
        throw FileError(path,
                        "its " + name +
                            " stream cannot be decoded: it is damaged, or of a kind that this FFmpeg lacks");
}

bool Decoder::decode(AVPacket* packet, int number, std::deque<Owned<AVFrame>>& frames)
{
    bool isWhole = true;
    const LogListener listener(
        [&](const void*, int level, std::string_view text) { isWhole &= !tellsOfDamage(level, text); });
    if (packet)
        packet->pts = number;
    int status = avcodec_send_packet(context.get(), packet);
    isWhole &= status >= 0;
    // A decoder that fails may still hold frames.
    constexpr int kMostFailures = 32;
    for (int failures = 0; failures < kMostFailures && status != AVERROR(ENOMEM);)
    {
        Owned<AVFrame> frame = owned(av_frame_alloc());
        status = avcodec_receive_frame(context.get(), frame.get());
        if (status == AVERROR(EAGAIN) || status == AVERROR_EOF)
            break;
        if (status >= 0)
            frames.push_back(std::move(frame));
        failures += status < 0;
        isWhole &= status >= 0;
    }
    if (status == AVERROR(ENOMEM))
        throw std::bad_alloc();
    return isWhole;
}

bool Decoder::isPatched(const AVFrame& frame)
{
    return frame.decode_error_flags != 0 || (frame.flags & AV_FRAME_FLAG_CORRUPT) != 0;
}

} // namespace flowfields::io
