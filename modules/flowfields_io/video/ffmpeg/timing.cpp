#include "timing.hpp"

#include "demuxer.hpp"

#include <cmath>

namespace flowfields::io {

FrameClock::FrameClock(const Demuxer& demuxer)
    : tick(av_q2d(demuxer.stream().time_base)), startOfFile(demuxer.startTime()),
      longestStep(demuxer.isBroadcast() ? kLongestLossSeconds : INFINITY),
      step(1 / declaredRateOf(demuxer.stream()))
{
}

void FrameClock::advance(int64_t stamp)
{
    const double stated = static_cast<double>(stamp) * tick;
    if (std::isnan(now))
        now = stamp == AV_NOPTS_VALUE || std::isnan(startOfFile) ? 0 : std::max(stated - startOfFile, 0.);
    else if (const double ahead = stated + offset - now;
             stamp != AV_NOPTS_VALUE && ahead > 0 && ahead <= longestStep)
    {
        now = stated + offset;
        step = ahead;
    }
    else
        now += step;
    if (stamp != AV_NOPTS_VALUE)
        offset = now - stated;
}

double declaredRateOf(const AVStream& stream)
{
    // Where FFmpeg finds no rate, it gives that of the clock: 90 kHz in a broadcast, and more in a raw
    // stream.
    constexpr double kBroadcastClock = 90'000;
    for (const AVRational rate : {stream.avg_frame_rate, stream.r_frame_rate})
        if (rate.num > 0 && rate.den > 0 &&
            (av_q2d(rate) < kBroadcastClock || av_cmp_q(rate, stream.avg_frame_rate) == 0))
            return av_q2d(rate);
    return Presentation().framesPerSecond;
}

void takeTimes(std::vector<double> times, const AVStream& stream, Presentation& presentation)
{
    presentation.start = times.at(0);
    if (times.size() < 2)
        return;
    const double meanRate = static_cast<double>(times.size() - 1) / (times.back() - times[0]);
    // Matroska rounds its times to milliseconds.
    const double tolerance = std::min(1.001 * av_q2d(stream.time_base), 0.25 / meanRate);
    for (const double rate : {declaredRateOf(stream), av_q2d(stream.r_frame_rate), meanRate})
    {
        presentation.framesPerSecond = rate;
        size_t frame = 0;
        while (frame < times.size() &&
               std::abs(times[frame] - presentation.timeOf(static_cast<int>(frame))) <= tolerance)
            ++frame;
        if (frame == times.size())
            return;
    }
    presentation.hasConstantRate = false;
    presentation.times = std::move(times);
}

} // namespace flowfields::io
