#include "streams.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fcntl.h>
#ifdef _WIN32
#include <io.h>
#else
#include <poll.h>
#include <unistd.h>
#endif

namespace flowfields::io {
namespace {

constexpr int kStandardInput = 0, kStandardOutput = 1;

FileError failureOf(const std::string& name, const char* what)
{
    return {name, what + std::generic_category().message(errno)};
}

/// Windows would translate the ends of lines. A pipe of Linux holds only 64 KB unless more is asked for.
void prepareForFrames([[maybe_unused]] int descriptor)
{
#ifdef _WIN32
    _setmode(descriptor, _O_BINARY);
#elif defined(F_SETPIPE_SZ)
    fcntl(descriptor, F_SETPIPE_SZ, 1 << 20);
#endif
}

/// Whether a read would not wait. It gives up after a moment, so that its caller can look for a stop.
bool becomesReadable([[maybe_unused]] int descriptor)
{
#ifdef _WIN32
    return true;
#else
    pollfd wanted{descriptor, POLLIN, 0};
    return poll(&wanted, 1, 50) > 0;
#endif
}

} // namespace

bool isStream(const Path& source)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(source, error);
    return source == "-" || is_fifo(status) || is_socket(status);
}

InputStream::InputStream(const Path& source, const std::atomic<bool>* isInterrupted_)
    : label(source == "-" ? "the standard input" : source.string()), isInterrupted(isInterrupted_),
      descriptor(source == "-" ? dup(kStandardInput) : open(source.string().c_str(), O_RDONLY))
{
    if (descriptor < 0)
        throw failureOf(label, "cannot be read: ");
    prepareForFrames(descriptor);
    const char* problem = isatty(descriptor)
                              ? "it is a terminal: pipe a video into the program, or name a file"
                          : peek(1).empty() ? "it is empty: see whether the program that feeds it has failed"
                                            : nullptr;
    if (problem)
    {
        close(descriptor);
        throw FileError(label, problem);
    }
}

InputStream::~InputStream()
{
    close(descriptor);
}

std::string_view InputStream::peek(size_t count)
{
    char block[4096];
    while (const size_t received = peeked.size() < count ? receive(block, sizeof block) : 0)
        peeked.append(block, received);
    return std::string_view(peeked).substr(0, count);
}

size_t InputStream::read(char* buffer, size_t size)
{
    const size_t count = given < peeked.size() ? peeked.copy(buffer, size, given) : receive(buffer, size);
    given += count;
    if (copy)
        copy->write(buffer, static_cast<std::streamsize>(count));
    return count;
}

size_t InputStream::receive(char* buffer, size_t size)
{
    while (!wasStopped())
    {
        if (!becomesReadable(descriptor))
            continue;
        if (const auto count =
                ::read(descriptor, buffer, static_cast<unsigned>(std::min<size_t>(size, 1 << 30)));
            count >= 0)
            return count;
        if (errno != EINTR && errno != EAGAIN)
            throw failureOf(label, "cannot be read: ");
    }
    return 0;
}

void checkBinaryOutput()
{
    if (isatty(kStandardOutput))
        throw FileError("the standard output", "it is a terminal: pipe the flows into a program or a file");
    prepareForFrames(kStandardOutput);
}

void writeToStandardOutput(std::string_view bytes)
{
    if (bytes.empty() ||
        (std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size() && std::fflush(stdout) == 0))
        return;
    if (errno == EPIPE)
        throw OutputClosed();
    throw failureOf("the standard output", "cannot be written: ");
}

} // namespace flowfields::io
