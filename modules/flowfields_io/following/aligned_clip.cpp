#include "aligned_clip.hpp"

#include <utility>

namespace tools {
namespace {

cv::Mat shownPartOf(const WholeFrame& frame, int channel)
{
    const size_t chosen = std::max(channel, 0);
    Bands page = frame[frame.size() > 1 ? chosen : 0];
    if (!page.isColour)
        return page.bands[frame.size() > 1 ? 0 : std::min(chosen, page.bands.size() - 1)].values;
    page.bands.resize(3);
    return pictureOfBands(page);
}

} // namespace

AlignedClip::AlignedClip(Path path_, const Catalogue& source_, int frames_)
    : path(std::move(path_)), source(source_), frames(frames_), file(path), spool(path),
      stream(file.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary),
      spoolStream(spool.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary)
{
    if (hasVideoExtension(path))
        video = openVideoWriter(path, source.framesPerSecond());
}

void AlignedClip::write(const WholeFrame& frame)
{
    if (video)
    {
        const cv::Mat shown = shownPartOf(frame, source.choice.channel);
        return video->add((display ? *display : display.emplace(shown, source.isVideo()))(shown));
    }
    TiffWriter& writer = tiff ? *tiff : tiff.emplace(stream, path, frames, frame);
    for (const Bands& page : frame)
        writer.addPage(page);
}

void AlignedClip::addEarlier(const WholeFrame& frame)
{
    for (Bands& page : spooled.emplace_back(frame))
        for (Band& band : page.bands)
        {
            const cv::Mat values = std::exchange(band.values, {});
            spooledBands.push_back({spoolStream.tellp(), values.size(), values.type()});
            if (!spoolStream.write(values.ptr<char>(), values.dataend - values.datastart))
                failToWrite(path);
        }
}

void AlignedClip::writeEarlier()
{
    for (; !spooled.empty(); spooled.pop_back())
    {
        for (auto page = spooled.back().rbegin(); page != spooled.back().rend(); ++page)
            for (auto band = page->bands.rbegin(); band != page->bands.rend();
                 ++band, spooledBands.pop_back())
            {
                cv::Mat& values = band->values;
                values.create(spooledBands.back().size, spooledBands.back().type);
                if (!spoolStream.seekg(spooledBands.back().start)
                         .read(values.ptr<char>(), values.dataend - values.datastart))
                    failToWrite(path);
            }
        write(spooled.back());
    }
}

void AlignedClip::addLater(const WholeFrame& frame)
{
    writeEarlier();
    write(frame);
}

void AlignedClip::commit()
{
    writeEarlier();
    if (video)
        return video->commit();
    tiff.reset();
    stream.close();
    if (!stream)
        failToWrite(path);
    file.commit();
}

} // namespace tools
