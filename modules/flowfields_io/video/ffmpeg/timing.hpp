// What a video's times say, for files and for streams alike.
#pragma once

#include "ffmpeg.hpp"

#include <algorithm>

namespace tools {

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

inline double frameRateOf(const AVStream& stream)
{
    constexpr double kUsualRate = 25;
    for (const AVRational rate : {stream.avg_frame_rate, stream.r_frame_rate})
        if (rate.num > 0 && rate.den > 0 && av_q2d(rate) < 1e4)
            return av_q2d(rate);
    return kUsualRate;
}

} // namespace tools
