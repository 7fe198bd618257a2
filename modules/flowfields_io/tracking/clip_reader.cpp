#include "clip_reader.hpp"

#include "flowfields_io/images/exr.hpp"
#include "flowfields_io/images/images.hpp"
#include "rewinding.hpp"

#include <utility>

namespace flowfields::io {
namespace {

std::vector<FrameIndex> indicesOfChannels(const FrameIndex& source, int frame, double maxMegapixels)
{
    const int count = listTiffPages(source.imageOf(frame).file).channels;
    if (count == 1)
        return {source};
    std::vector<FrameIndex> channels;
    for (int channel = 0; channel < count; ++channel)
        if (channels.emplace_back(frameIndexOf(source.source, maxMegapixels, {channel})).count !=
            source.count)
            throw FileError(
                source.source,
                cv::format(
                    "its channel %d has %d frames and not %d, so the channels cannot be aligned together",
                    channel, channels.back().count, source.count));
    return channels;
}

Calibration calibrationOfVideo(const Presentation& video)
{
    constexpr uint16_t kNoUnit = 1;
    Calibration calibration{cv::Vec2d(1, video.pixelAspect), kNoUnit};
    if (video.hasConstantRate)
        calibration.add("finterval", 1 / video.framesPerSecond);
    if (!video.primaries.empty())
        calibration.add("color_primaries", video.primaries);
    if (!video.transfer.empty())
        calibration.add("color_transfer", video.transfer);
    return calibration;
}

} // namespace

ClipReader::ClipReader(const FrameIndex& source_, double maxMegapixels_)
    : source(source_), maxMegapixels(maxMegapixels_), video(FrameReader::videoOf(source, maxMegapixels))
{
}

ClipReader::ClipReader(const FrameIndex& source_, double maxMegapixels_, cv::Range backwards,
                       const Path& folder)
    : ClipReader(source_, maxMegapixels_)
{
    if (video)
        video = withRewinding(video, source.video, backwards, folder);
}

SourceFrame ClipReader::frameAt(int number)
{
    if (video)
    {
        const SourceFrame whole = video(number);
        return {chosenPart(whole.pixels, source.choice, source.source), {}, whole.isDamaged};
    }
    return FrameReader(source, maxMegapixels).read(number);
}

const Presentation& ClipReader::presentationAt(int number)
{
    if (video)
        return source.presentation();
    if (!ofImages.size.empty())
        return ofImages;
    const ImageEntry& image = source.imageOf(number);
    const TiffStack stack = listTiffPages(image.file, source.choice.channel);
    ofImages = {frameAt(number).pixels.size(),
                stack.pages.empty() ? pixelAspectOfExr(image.file) : stack.calibration.pixelAspect()};
    // Frames that lie more than a second apart are a time lapse, which nobody watches at its own pace.
    const double recorded = stack.calibration.recordedInterval(),
                 interval = recorded > 0 && recorded <= 1 ? recorded : stack.calibration.playedInterval();
    if (interval > 0)
        ofImages.framesPerSecond = 1 / interval;
    return ofImages;
}

WholeFrame ClipReader::wholeFrameAt(int number)
{
    if (video)
    {
        Bands page = bandsOfImage(video(number).pixels);
        page.calibration = calibrationOfVideo(source.presentation());
        return {page};
    }
    if (channels.empty())
        channels = indicesOfChannels(source, number, maxMegapixels);
    WholeFrame pages;
    for (const FrameIndex& channel : channels)
        pages.push_back(
            readAllBands(channel.imageOf(number).file, maxMegapixels, channel.imageOf(number).page));
    if (const std::string& file = source.imageOf(number).file; std::exchange(describedFile, file) != file)
        description = listTiffPages(file, source.choice.channel);
    for (Bands& page : pages)
    {
        if (!description.pages.empty())
            page.calibration = description.calibration;
        // ImageJ's colour tables, such as Fire, show counts.
        page.bands[0].isLabel &= !description.isOfImageJ;
    }
    return pages;
}

} // namespace flowfields::io
