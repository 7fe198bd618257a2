#include "frame_reader.hpp"

#include "flowfields_io/pictures/pictures.hpp"

namespace tools {

FrameReader::FrameReader(const Catalogue& catalogue_, double maxMegapixels_)
    : catalogue(catalogue_), maxMegapixels(maxMegapixels_), video(videoOf(catalogue, maxMegapixels))
{
}

VideoReader FrameReader::videoOf(const Catalogue& catalogue, double maxMegapixels)
{
    const bool keepsDamaged = catalogue.choice.keepsDamaged;
    if (catalogue.live)
        return [live = catalogue.live, keepsDamaged](int number) {
            const Frame frame = live->frameAt(number);
            return frame.isDamaged && !keepsDamaged ? Frame() : frame;
        };
    return catalogue.isVideo()
               ? openVideoReader(catalogue.source, catalogue.video, maxMegapixels, keepsDamaged)
               : VideoReader();
}

Frame FrameReader::read(int frame) const
{
    if (video)
    {
        const Frame whole = video(frame);
        return {chosenPart(whole.pixels, catalogue.choice, catalogue.source), {}, whole.isDamaged};
    }
    const PictureEntry& picture = catalogue.pictureOf(frame);
    try
    {
        return readFrame(picture.file, maxMegapixels, catalogue.choice, picture.page);
    }
    catch (const FileError& error)
    {
        throw FileError(catalogue.labelOf(frame) + std::string(error.what()).substr(picture.file.size()));
    }
}

} // namespace tools
