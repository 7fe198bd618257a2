// FFmpeg's objects with owners, and its log.
#pragma once

#include "flowfields_io/files/files.hpp"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <functional>
#include <memory>

namespace flowfields::io {

struct FreeFfmpeg
{
    void operator()(AVCodecContext* context) const { avcodec_free_context(&context); }
    void operator()(AVFrame* frame) const { av_frame_free(&frame); }
    void operator()(AVPacket* packet) const { av_packet_free(&packet); }
    void operator()(SwsContext* context) const { sws_freeContext(context); }
};

template <typename Object>
using Owned = std::unique_ptr<Object, FreeFfmpeg>;

template <typename Object>
Owned<Object> owned(Object* object)
{
    if (!object)
        throw std::bad_alloc();
    return Owned<Object>(object);
}

std::string ffmpegError(int code);

/// What FFmpeg takes for this file, and never for an address.
std::string urlOf(const Path& path);

/// While it lives, FFmpeg's log lines on this thread go to it and not to the user. Some damage is reported in
/// no other way. It must be a local variable, since listeners end in the reverse order of their start.
class LogListener
{
public:
    /// `origin` is the context that speaks, and `text` the line with its placeholders.
    using Hear = std::function<void(const void* origin, int level, std::string_view text)>;

    explicit LogListener(Hear hear = {});
    LogListener(const LogListener&) = delete;
    LogListener& operator=(const LogListener&) = delete;
    ~LogListener();

private:
    static void dispatch(void* origin, int level, const char* text, va_list arguments);

    Hear hear;
    const LogListener* outer;
};

} // namespace flowfields::io
