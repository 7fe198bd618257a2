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

AlignedClip::AlignedClip(Path path_, const Source& source, const Presentation& presentation,
                         std::vector<double> times_)
    : Sink(Content::Aligned), path(std::move(path_)), channel(source.options.choice.channel),
      hasConstantRate(presentation.hasConstantRate), times(std::move(times_)), file(path),
      stream(file.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary),
      display(source.isVideo()), store(path)
{
    if (hasVideoExtension(path))
        video = openVideoWriter(path, presentation);
}

void AlignedClip::write(WholeFrame frame, double time)
{
    if (video)
        return video->add(display(shownPartOf(frame, channel)), time);
    if (!tiff && !hasConstantRate)
        addTimes(times, frame[0].calibration);
    TiffWriter& writer = tiff ? *tiff : tiff.emplace(stream, path, static_cast<int>(times.size()), frame);
    for (const Bands& page : frame)
        writer.addPage(page);
}

AlignedClip::Waiting AlignedClip::setAside(const Result& result)
{
    Waiting kept{result.aligned, {}, result.time};
    for (Bands& page : kept.frame)
        for (Band& band : page.bands)
            kept.values.push_back(store.keep(std::exchange(band.values, {})));
    return kept;
}

void AlignedClip::writeWaiting()
{
    for (; !waiting.empty(); waiting.pop_front())
    {
        Waiting& oldest = waiting.front();
        auto values = oldest.values.begin();
        for (Bands& page : oldest.frame)
            for (Band& band : page.bands)
                band.values = (*values++)();
        write(oldest.frame, oldest.time);
    }
}

void AlignedClip::take(const Result& result)
{
    if (result.aligned.empty())
        return;
    if (result.isOfBackwardPass)
        return waiting.push_front(setAside(result));
    if (!video && times.empty())
        return waiting.push_back(setAside(result));
    // Deep frames are all stretched as the first of the forward pass is, which is the reference.
    if (video && !waiting.empty())
        display(shownPartOf(result.aligned, channel));
    writeWaiting();
    write(result.aligned, result.time);
}

void AlignedClip::finish(Report&)
{
    if (times.empty())
        for (const Waiting& frame : waiting)
            times.push_back(frame.time);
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
