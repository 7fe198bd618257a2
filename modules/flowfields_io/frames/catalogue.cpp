#include "catalogue.hpp"

#include "flowfields_io/pictures/picture_size.hpp"
#include "flowfields_io/pictures/pictures.hpp"
#include "series.hpp"

#include <iomanip>
#include <map>
#include <sstream>

namespace tools {
namespace {

/// Empty for another kind of file. A damaged TIFF counts as one frame, which is named when it is read.
TiffStack stackIn(const Path& file, int channel)
{
    if (extensionOf(file) != ".tif" && extensionOf(file) != ".tiff")
        return {};
    try
    {
        return listTiffPages(file, channel);
    }
    catch (const FileError&)
    {
        return {};
    }
}

std::vector<Path> listPictures(const Path& folder)
{
    std::error_code error;
    std::filesystem::directory_iterator entries(folder, error);
    if (error)
        throw FileError(folder, "cannot be read: " + error.message());
    std::vector<Path> all, numbered;
    for (const auto& entry : entries)
        if (const Path& path = entry.path();
            hasPictureExtension(path) && path.filename().string()[0] != '.' && !entry.is_directory(error))
        {
            all.push_back(path);
            if (path.stem().string().find_first_of("0123456789") != std::string::npos)
                numbered.push_back(path);
        }
    // Beside numbered frames, a picture without a number is a cover or a thumbnail. A stack is the first of
    // its parts, as in "run.tif", "run_1.tif".
    const bool hasCovers = numbered.size() >= 2;
    std::vector<Path> files = hasCovers ? numbered : all;
    for (const Path& path : all)
        if (hasCovers && path.stem().string().find_first_of("0123456789") == std::string::npos &&
            stackIn(path, -1).pages.size() > 1)
            files.push_back(path);
    return files;
}

void addFrames(const PictureEntry& file, const TiffStack& stack, Catalogue& catalogue)
{
    if (!stack.objection.empty())
        throw FileError(file.file, stack.objection);
    if (!stack.note.empty() && catalogue.notes.empty())
        catalogue.notes.push_back(file.file + ": " + stack.note);
    const int pages = static_cast<int>(stack.pages.size());
    if (pages < 2)
        catalogue.pictures.push_back(file);
    for (int i = 0; i < pages && pages > 1; ++i)
        catalogue.pictures.push_back({file.file, i, stack.pages[i], file.series, file.followsGap && i == 0});
    catalogue.count = static_cast<int>(catalogue.pictures.size());
}

void addFolder(bool keepsTurns, Catalogue& catalogue)
{
    std::vector<Path> files = listPictures(catalogue.source);
    const std::vector<NameParts> names = sortFrames(files);
    for (size_t i = 1; i < files.size(); ++i)
        if (files[i].stem() == files[i - 1].stem())
            throw FileError(files[i], "it has the same name as " + files[i - 1].filename().string() +
                                          ": keep one file per frame in the folder");
    const std::vector<int> series = seriesOf(names);
    const bool staysOne = keepsTurns && !std::is_sorted(series.begin(), series.end());
    std::map<int, std::vector<size_t>> members;
    for (size_t i = 0; i < files.size(); ++i)
        members[staysOne ? 0 : series[i]].push_back(i);
    for (const auto& [number, places] : members)
    {
        std::vector<NameParts> own(places.size());
        std::transform(places.begin(), places.end(), own.begin(), [&](size_t i) { return names[i]; });
        const std::vector<bool> gaps = gapsBefore(own);
        for (size_t i = 0; i < places.size(); ++i)
        {
            const Path& file = files[places[i]];
            if (extensionOf(file) == ".png" && isAnimatedPng(file))
                throw FileError(file,
                                "it is an animation: name it as the source, or move it out of the folder");
            addFrames({file.string(), -1, {}, number, gaps[i]}, stackIn(file, catalogue.choice.channel),
                      catalogue);
        }
    }
}

/// Calls `visit` with each number and text of a catalogue but its source, and `resize` with each list before
/// its items.
template <typename AnyCatalogue, typename Visit, typename Resize>
void forEachValue(AnyCatalogue& c, const Visit& visit, const Resize& resize)
{
    const auto visitAll = [&](auto&... values) { (visit(values), ...); };
    visitAll(c.isFolder, c.count, c.firstPicture, c.video.firstPacket, c.video.frames, c.choice.channel,
             c.choice.layer, c.choice.keepsDamaged);
    resize(c.pictures);
    for (auto& p : c.pictures)
        visitAll(p.file, p.pageNumber, p.page.directory, p.page.repeat, p.page.mapDirectory, p.page.band);
    resize(c.video.packets);
    for (auto& p : c.video.packets)
        visitAll(p.position, p.time, p.size, p.frame, p.isKey, p.isStart, p.isLeading, p.isDamaged);
    resize(c.video.lasting);
    for (auto& data : c.video.lasting)
        visitAll(data.packet, data.kind, data.bytes);
}

/// Streams a text in quotes, and a number as it is.
template <typename Value>
decltype(auto) delimited(Value& value)
{
    if constexpr (std::is_same_v<std::decay_t<Value>, std::string>)
        return std::quoted(value);
    else
        return (value);
}

} // namespace

std::string Catalogue::nameOf(int frame) const
{
    if (!isFolder)
        return cv::format("%06d", frame);
    const PictureEntry& picture = pictureOf(frame);
    return Path(picture.file).stem().string() +
           (picture.pageNumber < 0 ? "" : cv::format("_%06d", picture.pageNumber));
}

std::string Catalogue::labelOf(int frame) const
{
    if (isVideo())
        return source.string() + ", frame " + std::to_string(frame);
    const PictureEntry& picture = pictureOf(frame);
    return picture.file + (picture.pageNumber < 0 ? "" : ", page " + std::to_string(picture.pageNumber));
}

Catalogue Catalogue::slice(cv::Range frames) const
{
    Catalogue part{source, isFolder, count, {}, frames.start, video.slice(frames), choice};
    for (int frame = frames.start; frame < frames.end && !isVideo(); ++frame)
        part.pictures.push_back(pictureOf(frame));
    return part;
}

Catalogue catalogueOf(const Path& source, double maxMegapixels, const PictureChoice& choice, bool keepsTurns)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(source, error);
    if (error)
        throw FileError(source, "cannot be read: " + error.message());
    Catalogue catalogue;
    catalogue.source = source;
    catalogue.choice = choice;
    catalogue.isFolder = is_directory(status);
    if (catalogue.isFolder)
        addFolder(keepsTurns, catalogue);
    else if (!is_regular_file(status))
        throw FileError(source, "it is a device: name a video file, a pipe or a folder of pictures");
    else if (const TiffStack stack = listTiffPages(source, choice.channel); !stack.pages.empty())
        addFrames({source.string(), -1, {}}, stack, catalogue);
    else
        catalogue.count = (catalogue.video = indexVideo(source, maxMegapixels)).frames;
    if (catalogue.count < 2)
        throw FileError(source, !catalogue.video.shortfall.empty()
                                    ? catalogue.video.shortfall
                                    : cv::format("it holds %d %s: flow needs at least two", catalogue.count,
                                                 catalogue.isVideo() ? "frames" : "pictures"));
    return catalogue;
}

Catalogue catalogueOf(InputStream& stream, double maxMegapixels, const PictureChoice& choice)
{
    Catalogue catalogue;
    catalogue.source = stream.name();
    catalogue.choice = choice;
    catalogue.live = std::make_shared<LiveSource>(stream, maxMegapixels);
    return catalogue;
}

std::string packCatalogue(const Catalogue& catalogue)
{
    std::ostringstream packed;
    packed.imbue(std::locale::classic());
    packed << catalogue.source;
    forEachValue(
        catalogue, [&](auto& value) { packed << ' ' << delimited(value); },
        [&](auto& list) { packed << ' ' << list.size(); });
    return packed.str();
}

Catalogue unpackCatalogue(const std::string& packed)
{
    std::istringstream values(packed);
    values.imbue(std::locale::classic());
    Catalogue catalogue;
    values >> catalogue.source;
    forEachValue(
        catalogue, [&](auto& value) { values >> delimited(value); },
        [&](auto& list) {
            size_t size = 0;
            values >> size;
            list.resize(std::min(size, packed.size()));
        });
    CV_Assert(!values.fail());
    return catalogue;
}

} // namespace tools
