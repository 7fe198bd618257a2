// Pipes, the standard input and the standard output.
#pragma once

#include "files.hpp"

#include <atomic>
#include <ostream>

namespace flowfields::io {

/// Whether a source is "-", for the standard input, or a pipe.
bool isStream(const Path& source);

/// Bytes that are read once, as they arrive.
class InputStream
{
public:
    /// "-" is the standard input. Throws if the source cannot be opened, is a terminal, or is empty. Once
    /// `isInterrupted` is set, the stream ends. It may be null.
    explicit InputStream(const Path& source, const std::atomic<bool>* isInterrupted = nullptr);
    InputStream(const InputStream&) = delete;
    InputStream& operator=(const InputStream&) = delete;
    ~InputStream();

    /// What messages call it.
    const std::string& name() const { return label; }

    /// The first `count` bytes, or all if there are fewer. `read` still gives them. It must not have been
    /// called.
    std::string_view peek(size_t count);

    /// Waits for at least one byte. Returns 0 at the end.
    size_t read(char* buffer, size_t size);

    /// How many bytes `read` has given.
    uint64_t position() const { return given; }
    /// From now on `read` also writes what it gives to `copy_`. Null ends that.
    void copyTo(std::ostream* copy_) { copy = copy_; }

    /// Ends the stream. Any thread may call it.
    void stop() { isStopped = true; }
    bool wasStopped() const { return isStopped || (isInterrupted && *isInterrupted); }

private:
    size_t receive(char* buffer, size_t size);

    const std::string label;
    const std::atomic<bool>* isInterrupted;
    std::atomic<bool> isStopped = false;
    int descriptor = 0;
    std::string peeked;
    uint64_t given = 0;
    std::ostream* copy = nullptr;
};

/// Whoever read the standard output has stopped, which is no failure.
class OutputClosed : public std::exception
{
};

/// Throws a FileError if the standard output is a terminal, which binary data would garble.
void checkBinaryOutput();

/// Passes the bytes on at once. Throws OutputClosed, or a FileError for any other failure.
void writeToStandardOutput(std::string_view bytes);

} // namespace flowfields::io
