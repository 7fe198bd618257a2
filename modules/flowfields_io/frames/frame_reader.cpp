#include "frame_reader.hpp"

#include "flowfields_io/pictures/pictures.hpp"

namespace tools {

FrameReader::FrameReader(const Catalogue& catalogue_, double maxMegapixels_)
    : catalogue(catalogue_), maxMegapixels(maxMegapixels_),
      video(catalogue.isVideo() ? openVideoReader(catalogue.source, catalogue.video, maxMegapixels)
                                : VideoReader())
{
}

Frame FrameReader::read(int frame) const
{
    if (video)
        return {chosenPart(video(frame), catalogue.choice, catalogue.source)};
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
