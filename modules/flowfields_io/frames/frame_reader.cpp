#include "frame_reader.hpp"

#include "flowfields_io/images/images.hpp"

namespace flowfields::io {

FrameReader::FrameReader(const FrameIndex& frameIndex_, double maxMegapixels_)
    : frameIndex(frameIndex_), maxMegapixels(maxMegapixels_), video(videoOf(frameIndex, maxMegapixels))
{
}

VideoReader FrameReader::videoOf(const FrameIndex& frameIndex, double maxMegapixels)
{
    const bool keepsDamaged = frameIndex.choice.keepsDamaged;
    if (frameIndex.live)
        return [live = frameIndex.live, keepsDamaged](int number) {
            const SourceFrame frame = live->frameAt(number);
            return frame.isDamaged && !keepsDamaged ? SourceFrame() : frame;
        };
    return frameIndex.isVideo()
               ? openVideoReader(frameIndex.source, frameIndex.video, maxMegapixels, keepsDamaged)
               : VideoReader();
}

SourceFrame FrameReader::read(int frame) const
{
    if (video)
    {
        const SourceFrame whole = video(frame);
        return {chosenPart(whole.pixels, frameIndex.choice, frameIndex.source), {}, whole.isDamaged};
    }
    const ImageEntry& image = frameIndex.imageOf(frame);
    try
    {
        return readFrame(image.file, maxMegapixels, frameIndex.choice, image.page);
    }
    catch (const FileError& error)
    {
        throw FileError(frameIndex.labelOf(frame) + std::string(error.what()).substr(image.file.size()));
    }
}

} // namespace flowfields::io
