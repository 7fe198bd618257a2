#include "live_source.hpp"

#include <utility>

namespace flowfields::io {

LiveSource::LiveSource(InputStream& input_, double maxMegapixels)
    : input(input_), video(openVideoStream(input, maxMegapixels)), first(video->next(true))
{
    if (!first)
        throw FileError(input.name(), "no frame of the video can be decoded: it is empty or damaged, or its "
                                      "frames are past the limit of maxMegapixels");
}

bool LiveSource::reaches(int frame)
{
    for (; arrived <= frame; ++arrived)
    {
        const std::optional<StreamedFrame> next =
            first ? std::exchange(first, {}) : video->next(isWanted(arrived));
        if (!next)
            return false;
        onArrival(arrived, next->digest);
        if (keepsTimes && !shown.hasConstantRate)
            shown.times.push_back(next->time);
        if (isWanted(arrived))
            held.emplace_back(arrived, next->frame);
    }
    return true;
}

SourceFrame LiveSource::frameAt(int frame)
{
    reaches(frame);
    const auto found =
        std::find_if(held.begin(), held.end(), [&](const auto& own) { return own.first == frame; });
    return found == held.end() ? SourceFrame() : found->second;
}

void LiveSource::forgetBefore(int frame)
{
    while (!held.empty() && held.front().first < frame)
        held.pop_front();
}

} // namespace flowfields::io
