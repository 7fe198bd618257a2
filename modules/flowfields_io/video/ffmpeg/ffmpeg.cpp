#include "ffmpeg.hpp"

#include <mutex>
#include <utility>

namespace flowfields::io {
namespace {

thread_local const LogListener* currentListener = nullptr;

} // namespace

std::string ffmpegError(int code)
{
    char text[AV_ERROR_MAX_STRING_SIZE] = {};
    av_strerror(code, text, sizeof text);
    return text;
}

std::string urlOf(const Path& path)
{
    return "file:" + path.u8string();
}

LogListener::LogListener(Hear hear_) : hear(std::move(hear_)), outer(std::exchange(currentListener, this))
{
    static std::once_flag once;
    std::call_once(once, av_log_set_callback, dispatch);
}

LogListener::~LogListener()
{
    currentListener = outer;
}

void LogListener::dispatch(void* origin, int level, const char* text, va_list arguments)
{
    // Another part of the process may use FFmpeg too.
    if (!currentListener)
        av_log_default_callback(origin, level, text, arguments);
    else if (currentListener->hear)
        currentListener->hear(origin, level & 0xFF, text);
}

} // namespace flowfields::io
