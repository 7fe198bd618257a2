#include "decoder_log.hpp"

#include <algorithm>
#include <cstdio>
#include <memory>
#include <mutex>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace tools {
namespace {

bool isFromDecoder(std::string_view line)
{
    constexpr std::string_view kMarks[] = {"JPEG",    "JFIF",        "libpng",      "imdecode_",
                                           "imread_", "Invalid SOS", "Adobe color", "progression sequence"};
    return line == "\n" || std::any_of(std::begin(kMarks), std::end(kMarks), [&](std::string_view mark) {
               return line.find(mark) != std::string_view::npos;
           });
}

/// Leads the standard error into a file while it lives.
class Diversion
{
public:
    explicit Diversion(std::FILE* file) : saved(file ? dup(kError) : -1)
    {
        if (saved >= 0)
            dup2(fileno(file), kError);
    }
    Diversion(const Diversion&) = delete;
    Diversion& operator=(const Diversion&) = delete;
    ~Diversion()
    {
        if (saved < 0)
            return;
        (void)std::fflush(stderr);
        dup2(saved, kError);
        close(saved);
    }

private:
    static constexpr int kError = 2;
    const int saved;
};

} // namespace

std::string complaintsDuring(const std::function<void()>& decode)
{
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> log(
        std::tmpfile(), [](std::FILE* file) { return std::fclose(file); });
    {
        const Diversion diversion(log.get());
        decode();
    }
    std::string complaints;
    if (!log || std::fseek(log.get(), 0, SEEK_SET) != 0)
        return complaints;
    for (char line[4096]; std::fgets(line, sizeof line, log.get());)
        if (isFromDecoder(line))
            complaints += line;
        else
            (void)std::fputs(line, stderr);
    return complaints;
}

} // namespace tools
