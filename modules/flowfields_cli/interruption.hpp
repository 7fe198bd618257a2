#pragma once

#include <atomic>
#include <csignal>

namespace flowfields::io {

inline std::atomic<bool>& isInterrupted()
{
    static std::atomic<bool> flag = false;
    return flag;
}

/// While it lives, Ctrl-C and a request to terminate only set `isInterrupted`, so that a live run can end
/// with what it has. A second one ends the program at once.
class InterruptionHandler
{
public:
    InterruptionHandler()
    {
        // A program that was started in the background ignores Ctrl-C, and still does.
        for (const int number : {SIGINT, SIGTERM})
            if (std::signal(number, notice) == SIG_IGN)
                (void)std::signal(number, SIG_IGN);
    }

    InterruptionHandler(const InterruptionHandler&) = delete;
    InterruptionHandler& operator=(const InterruptionHandler&) = delete;
    ~InterruptionHandler() { restore(); }

    static void restore()
    {
        for (const int number : {SIGINT, SIGTERM})
            if (std::signal(number, SIG_DFL) == SIG_IGN)
                (void)std::signal(number, SIG_IGN);
    }

private:
    static void notice(int number)
    {
        isInterrupted() = true;
        (void)std::signal(number, SIG_DFL);
    }
};

} // namespace flowfields::io
