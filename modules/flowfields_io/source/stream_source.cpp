#include "stream_source.hpp"

#include <utility>

namespace flowfields::io {

StreamSource::StreamSource(InputStream& input_, const ReadOptions& options_, bool keepsTimes_)
    : DecodedSource(Stream, input_.name(), options_), input(input_),
      video(openVideoStream(input, options.maxMegapixels)), first(video->next(true)), keepsTimes(keepsTimes_)
{
    if (!first)
        throw FileError(path, "no frame of the video can be decoded: it is empty or damaged, or its frames "
                              "are past the limit of maxMegapixels");
}

bool StreamSource::reaches(int frame)
{
    for (; arrived <= frame; ++arrived)
    {
        const std::optional<StreamedFrame> next =
            first ? std::exchange(first, {}) : video->next(arrived == frame);
        if (!next)
            return false;
        onArrival(arrived, next->digest);
        last = next->frame.isDamaged && !options.choice.keepsDamaged ? SourceFrame() : next->frame;
        last.time = shown.hasConstantRate ? shown.timeOf(arrived) : next->time;
        if (keepsTimes && !shown.hasConstantRate)
            shown.times.push_back(next->time);
    }
    return true;
}

const SourceFrame& StreamSource::decoded(int frame)
{
    CV_Assert(reaches(frame) && frame == arrived - 1);
    return last;
}

std::vector<std::string> StreamSource::shortfallsBefore(int) const
{
    if (!video->isCutShort())
        return {};
    return {path.string() +
            cv::format(": the video ends after %d frames: it is truncated or damaged", count())};
}

} // namespace flowfields::io
