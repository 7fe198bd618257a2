#pragma once

#include <chrono>
#include <string>

namespace flowfields::io {

/// Such as "12 of 300 pairs, 3:20 left". Pairs that were there already took no time, so the estimate comes
/// from the `computed` ones. `total` is 0 if it is unknown.
std::string progressText(int done, int computed, int total, double seconds);

/// A line on the standard error that overwrites itself. It shows nothing unless that is a terminal.
class ProgressLine
{
public:
    explicit ProgressLine(int total_) : total(total_) {}
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    void show(int done, int computed);

private:
    int total;
    bool isShown = false;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
};

} // namespace flowfields::io
