#include "image_source.hpp"

#include "flowfields_io/images/exr.hpp"
#include "flowfields_io/images/images.hpp"

#include <utility>

namespace flowfields::io {
namespace {

template <typename AnyPacking>
void transferList(AnyPacking& values, ImageList& list)
{
    values(list.first);
    values.list(list.images, [&](ImageEntry& p) {
        values(p.file, p.pageNumber, p.series, p.page.directory, p.page.repeat, p.page.mapDirectory,
               p.page.band, p.page.maskDirectory);
    });
}

} // namespace

ImageSource::ImageSource(Kind kind_, const Path& path_, const ReadOptions& options_, ImageList list_)
    : Source(kind_, path_, options_), list(std::move(list_))
{
    notes = list.notes;
}

SourceFrame ImageSource::read(int frame)
{
    const ImageEntry& image = imageOf(frame);
    try
    {
        return readFrame(image.file, options.maxMegapixels, options.choice, image.page);
    }
    catch (const FileError& error)
    {
        throw FileError(labelOf(frame) + std::string(error.what()).substr(image.file.size()));
    }
}

void ImageSource::listChannels(int frame)
{
    const int wanted = listTiffPages(fileOf(frame)).channels;
    std::vector<ImageList> found;
    for (int channel = 0; channel < wanted; ++channel)
    {
        found.push_back(wanted == 1      ? list
                        : kind == Folder ? listFolder(path, channel, false)
                                         : listStack(path, channel));
        if (const size_t frames = found.back().images.size(); frames != list.images.size())
            throw FileError(
                path,
                cv::format(
                    "its channel %d has %zu frames and not %d, so the channels cannot be aligned together",
                    channel, frames, count()));
    }
    channels = std::move(found);
}

WholeFrame ImageSource::readWhole(int frame)
{
    if (channels.empty())
        listChannels(frame);
    WholeFrame pages;
    for (const ImageList& channel : channels)
    {
        const ImageEntry& image = channel.images.at(frame - channel.first);
        pages.push_back(readAllBands(image.file, options.maxMegapixels, image.page));
    }
    if (const std::string& file = imageOf(frame).file; std::exchange(describedFile, file) != file)
        description = listTiffPages(file, options.choice.channel);
    for (Bands& page : pages)
    {
        if (!description.pages.empty())
            page.calibration = description.calibration;
        // ImageJ's colour tables, such as Fire, show counts.
        page.bands[0].isLabel &= !description.isOfImageJ;
    }
    return pages;
}

const Presentation& ImageSource::presentation(int frame)
{
    if (!shown.size.empty())
        return shown;
    const TiffStack stack = listTiffPages(fileOf(frame), options.choice.channel);
    shown = {read(frame).pixels.size(),
             stack.pages.empty() ? pixelAspectOfExr(fileOf(frame)) : stack.calibration.pixelAspect()};
    // Frames that lie more than a second apart are a time lapse, which nobody watches at its own pace.
    const double recorded = stack.calibration.recordedInterval(),
                 interval = recorded > 0 && recorded <= 1 ? recorded : stack.calibration.playedInterval();
    if (interval > 0)
        shown.framesPerSecond = 1 / interval;
    return shown;
}

std::string ImageSource::nameOf(int frame) const
{
    if (kind != Folder)
        return Source::nameOf(frame);
    const int page = imageOf(frame).pageNumber;
    return fileOf(frame).stem().string() + (page < 0 ? "" : cv::format("_%06d", page));
}

std::string ImageSource::labelOf(int frame) const
{
    const ImageEntry& image = imageOf(frame);
    return image.file + (image.pageNumber < 0 ? "" : ", page " + std::to_string(image.pageNumber));
}

std::vector<std::string> ImageSource::shortfallsBefore(int frame) const
{
    std::vector<std::string> lines;
    for (const auto& [last, message] : list.shortfalls)
        if (last < frame)
            lines.push_back(message);
    return lines;
}

std::string ImageSource::packed(cv::Range frames) const
{
    ImageList part{{&imageOf(frames.start), &imageOf(frames.end - 1) + 1}, frames.start};
    Packer values;
    values(kind);
    transferList(values, part);
    return values.text.str();
}

ImageList ImageSource::unpackList(Unpacker& values)
{
    ImageList found;
    transferList(values, found);
    return found;
}

} // namespace flowfields::io
