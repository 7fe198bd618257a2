// What a video's times say, for files and for streams alike.
#pragma once

#include "ffmpeg.hpp"
#include "flowfields_io/video/presentation.hpp"

#include <algorithm>
#include <cmath>

namespace flowfields::io {

/// In a broadcast format, a longer jump in time joins two recordings.
constexpr double kLongestLossSeconds = 10;
/// A codec shows a frame at most this many packets from its place in the file.
constexpr int kReordering = 17;

/// The frames that would fit between two times.
inline int framesBetween(int64_t earlier, int64_t later, double step)
{
    if (earlier == AV_NOPTS_VALUE || later <= earlier)
        return 0;
    return static_cast<int>(
        std::clamp((static_cast<double>(later) - static_cast<double>(earlier)) / step - 0.5, 0., 1e6));
}

/// What the header says, or else a usual rate.
double declaredRateOf(const AVStream& stream);

class Demuxer;

/// From the frames' stamps to times that only rise. Across a stamp that is missing or out of order, and
/// across the joint of two recordings, it goes on at its last pace.
class FrameClock
{
public:
    explicit FrameClock(const Demuxer& demuxer);

    /// To the next frame. The stamp is in the stream's unit, or AV_NOPTS_VALUE.
    void advance(int64_t stamp);
    /// From the start of the file, whichever stream begins it.
    double seconds() const { return now; }

private:
    const double tick, startOfFile, longestStep;
    double step, now = NAN;
    /// From a stamp's time to the clock's.
    double offset = NAN;
};

/// Sets the rate from the times of all frames, and keeps those if it varies.
void takeTimes(std::vector<double> times, const AVStream& stream, Presentation& presentation);

} // namespace flowfields::io
