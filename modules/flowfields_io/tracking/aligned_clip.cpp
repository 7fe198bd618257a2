#include "aligned_clip.hpp"

#include <utility>

namespace flowfields::io {
namespace {

cv::Mat shownPartOf(const WholeFrame& frame, int channel)
{
    const size_t chosen = std::max(channel, 0);
    Bands page = frame[frame.size() > 1 ? chosen : 0];
    if (!page.isColour)
        return page.bands[frame.size() > 1 ? 0 : std::min(chosen, page.bands.size() - 1)].values;
    page.bands.resize(3);
    return imageOfBands(page);
}

/// ImageJ knows one interval, so the times of a rate that varies get a line of their own.
void addTimes(const std::vector<double>& times, Calibration& calibration)
{
    if (times.size() < 2)
        return;
    calibration.add("finterval", (times.back() - times[0]) / static_cast<double>(times.size() - 1));
    std::string list;
    for (const double time : times)
        list += (list.empty() ? "" : ",") + decimalOf(time - times[0]);
    calibration.add("times", list);
}

} // namespace

AlignedClip::AlignedClip(Path path_, const FrameIndex& source, const Presentation& presentation,
                         std::vector<double> times_)
    : path(std::move(path_)), channel(source.choice.channel), hasConstantRate(presentation.hasConstantRate),
      times(std::move(times_)), file(path),
      stream(file.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary),
      display(source.isVideo()), spool(path)
{
    if (hasVideoExtension(path))
        video = openVideoWriter(path, presentation);
}

WholeFrame AlignedClip::partToWrite(const WholeFrame& frame)
{
    if (!video)
        return frame;
    // One band holds all three colours.
    const Band colours{display(shownPartOf(frame, channel)), {SampleFormat::Unsigned, 8}};
    return {Bands{{colours}}};
}

void AlignedClip::write(WholeFrame frame, double time)
{
    if (video)
        return video->add(frame[0].bands[0].values, time);
    if (!tiff && !hasConstantRate)
        addTimes(times, frame[0].calibration);
    TiffWriter& writer = tiff ? *tiff : tiff.emplace(stream, path, static_cast<int>(times.size()), frame);
    for (const Bands& page : frame)
        writer.addPage(page);
}

void AlignedClip::addEarlier(const WholeFrame& frame, double time)
{
    waiting.emplace_front(spool.store(partToWrite(frame)), time);
}

void AlignedClip::writeWaiting()
{
    for (; !waiting.empty(); waiting.pop_front())
        write(spool.load(waiting.front().first), waiting.front().second);
}

void AlignedClip::addLater(const WholeFrame& frame, double time)
{
    if (!video && times.empty())
    {
        waiting.emplace_back(spool.store(frame), time);
        return;
    }
    writeWaiting();
    write(partToWrite(frame), time);
}

void AlignedClip::commit()
{
    if (times.empty())
        for (const auto& [frame, time] : waiting)
            times.push_back(time);
    writeWaiting();
    if (video)
        return video->commit();
    tiff.reset();
    stream.close();
    if (!stream)
        failToWrite(path);
    file.commit();
}

} // namespace flowfields::io
