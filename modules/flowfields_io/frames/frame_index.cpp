#include "frame_index.hpp"

#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "series.hpp"

#include <array>
#include <iomanip>
#include <map>
#include <sstream>

namespace flowfields::io {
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

std::vector<Path> listImages(const Path& folder)
{
    std::error_code error;
    std::filesystem::directory_iterator entries(folder, error);
    if (error)
        throw FileError(folder, "cannot be read: " + error.message());
    std::vector<Path> all, numbered;
    for (const auto& entry : entries)
        if (const Path& path = entry.path();
            hasImageExtension(path) && path.filename().string()[0] != '.' && !entry.is_directory(error))
        {
            all.push_back(path);
            if (path.stem().string().find_first_of("0123456789") != std::string::npos)
                numbered.push_back(path);
        }
    // Beside numbered frames, an image without a number is a cover or a thumbnail. A stack is the first of
    // its parts, as in "run.tif", "run_1.tif".
    const bool hasCovers = numbered.size() >= 2;
    std::vector<Path> files = hasCovers ? numbered : all;
    for (const Path& path : all)
        if (hasCovers && path.stem().string().find_first_of("0123456789") == std::string::npos &&
            stackIn(path, -1).pages.size() > 1)
            files.push_back(path);
    return files;
}

void addFrames(const ImageEntry& file, const TiffStack& stack, FrameIndex& frameIndex)
{
    if (!stack.objection.empty())
        throw FileError(file.file, stack.objection);
    if (!stack.note.empty() && frameIndex.notes.empty())
        frameIndex.notes.push_back(file.file + ": " + stack.note);
    const int pages = static_cast<int>(stack.pages.size());
    if (pages < 2)
        frameIndex.images.emplace_back(file).page = pages > 0 ? stack.pages[0] : TiffPage();
    for (int i = 0; i < pages && pages > 1; ++i)
        frameIndex.images.push_back({file.file, i, stack.pages[i], file.series, file.followsGap && i == 0});
    frameIndex.count = static_cast<int>(frameIndex.images.size());
    if (!stack.shortfall.empty())
        frameIndex.shortfalls.emplace_back(frameIndex.count - 1, file.file + ": " + stack.shortfall);
}

/// Names that take turns are paired by their places, so a lost image would shift all later pairs.
void checkTurns(const std::vector<Path>& files, const std::vector<NameParts>& names,
                const std::vector<int>& series)
{
    const size_t count = *std::max_element(series.begin(), series.end()) + 1;
    const std::vector<std::vector<double>> counters = countersOf(names);
    for (size_t i = 1; i < files.size(); ++i)
        if (series[i] != static_cast<int>(i % count) || counters[i] != counters[i - i % count])
            throw FileError(files[i], "the names take turns, but an image is missing near this one, so all "
                                      "later pairs would be shifted: add it, or remove the rest of its pair");
}

/// What a folder without enough images may have been meant for.
std::string hintAtVideos(const Path& folder)
{
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (const std::string extension = extensionOf(entry.path());
            hasVideoExtension(entry.path()) || extension == ".webm" || extension == ".ts" ||
            extension == ".mts" || extension == ".m4v" || extension == ".mpg" || extension == ".y4m")
            return ". For its videos, name one such as " + entry.path().filename().string() +
                   ", or give them all to flowfields-batch, as in " +
                   (folder / Path("*" + entry.path().extension().string())).string();
    return "";
}

void addFolder(bool keepsTurns, FrameIndex& frameIndex)
{
    std::vector<Path> files = listImages(frameIndex.source);
    const std::vector<NameParts> names = sortFrames(files);
    for (size_t i = 1; i < files.size(); ++i)
        if (files[i].stem() == files[i - 1].stem())
            throw FileError(files[i], "it has the same name as " + files[i - 1].filename().string() +
                                          ": keep one file per frame in the folder");
    const std::vector<int> series = seriesOf(names);
    const bool staysOne = keepsTurns && !std::is_sorted(series.begin(), series.end());
    if (staysOne)
        checkTurns(files, names, series);
    std::vector<TiffStack> stacks;
    // By the series of the names, and by the channel, the plane and the position that a file says it holds.
    std::map<std::array<int, 4>, std::vector<size_t>> members;
    for (size_t i = 0; i < files.size(); ++i)
        if (const TiffStack& stack = stacks.emplace_back(stackIn(files[i], frameIndex.choice.channel));
            !stack.isOfOtherChannel)
            members[{staysOne ? 0 : series[i], stack.part[0], stack.part[1], stack.part[2]}].push_back(i);
    int number = -1;
    for (const auto& [key, places] : members)
    {
        ++number;
        if (places.size() > 1 && stacks[places[0]].isVolume && stacks[places[1]].isVolume)
            throw FileError(files[places[0]],
                            "it and " + files[places[1]].filename().string() +
                                " each hold the planes or the positions of one time: save the times of one "
                                "plane and one position as a stack of their own");
        std::vector<NameParts> own(places.size());
        std::transform(places.begin(), places.end(), own.begin(), [&](size_t i) { return names[i]; });
        const std::vector<bool> gaps = gapsBefore(own);
        for (size_t i = 0; i < places.size(); ++i)
        {
            const Path& file = files[places[i]];
            if (extensionOf(file) == ".png" && isAnimatedPng(file))
                throw FileError(file,
                                "it is an animation: name it as the source, or move it out of the folder");
            const bool followsLoss = i > 0 && !stacks[places[i - 1]].shortfall.empty();
            addFrames({file.string(), -1, {}, number, gaps[i] || followsLoss}, stacks[places[i]], frameIndex);
        }
    }
}

/// Calls `visit` with each number and text of a frame index but its source, and `resize` with each list
/// before its items.
template <typename AnyFrameIndex, typename Visit, typename Resize>
void forEachValue(AnyFrameIndex& c, const Visit& visit, const Resize& resize)
{
    const auto visitAll = [&](auto&... values) { (visit(values), ...); };
    visitAll(c.isFolder, c.count, c.firstImage, c.video.firstPacket, c.video.frames, c.choice.channel,
             c.choice.layer, c.choice.keepsDamaged);
    auto& shown = c.video.presentation;
    visitAll(shown.size.width, shown.size.height, shown.pixelAspect, shown.matrix, shown.primaries,
             shown.transfer, shown.isYuv, shown.framesPerSecond, shown.hasConstantRate, shown.start);
    resize(shown.times);
    for (auto& time : shown.times)
        visit(time);
    resize(c.images);
    for (auto& p : c.images)
        visitAll(p.file, p.pageNumber, p.page.directory, p.page.repeat, p.page.mapDirectory, p.page.band,
                 p.page.maskDirectory);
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

std::string FrameIndex::nameOf(int frame) const
{
    if (!isFolder)
        return cv::format("%06d", frame);
    const ImageEntry& image = imageOf(frame);
    return Path(image.file).stem().string() +
           (image.pageNumber < 0 ? "" : cv::format("_%06d", image.pageNumber));
}

std::string FrameIndex::labelOf(int frame) const
{
    if (isVideo())
        return source.string() + ", frame " + std::to_string(frame);
    const ImageEntry& image = imageOf(frame);
    return image.file + (image.pageNumber < 0 ? "" : ", page " + std::to_string(image.pageNumber));
}

FrameIndex FrameIndex::slice(cv::Range frames) const
{
    FrameIndex part{source, isFolder, count, {}, frames.start, video.slice(frames), choice};
    for (int frame = frames.start; frame < frames.end && !isVideo(); ++frame)
        part.images.push_back(imageOf(frame));
    return part;
}

FrameIndex frameIndexOf(const Path& source, double maxMegapixels, const ImageChoice& choice, bool keepsTurns)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(source, error);
    if (error)
        throw FileError(source, "cannot be read: " + error.message());
    FrameIndex frameIndex;
    frameIndex.source = source;
    frameIndex.choice = choice;
    frameIndex.isFolder = is_directory(status);
    if (frameIndex.isFolder)
        addFolder(keepsTurns, frameIndex);
    else if (!is_regular_file(status))
        throw FileError(source, "it is a device: name a video file, a pipe or a folder of images");
    else if (const TiffStack stack = listTiffPages(source, choice.channel); !stack.pages.empty())
    {
        if (stack.channels > 1 &&
            stack.pages.size() == (choice.channel < 0 ? static_cast<size_t>(stack.channels) : 1))
            throw FileError(
                source,
                cv::format(
                    "by its description, its pages are %d channels of a single time. If they are times, save "
                    "it so: with the axes TYX in tifffile, or through Image > Properties in ImageJ",
                    stack.channels));
        addFrames({source.string(), -1, {}}, stack, frameIndex);
    }
    else
        frameIndex.count = (frameIndex.video = indexVideo(source, maxMegapixels)).frames;
    if (frameIndex.count < 2 && !frameIndex.shortfalls.empty())
        throw FileError(frameIndex.shortfalls[0].second);
    if (frameIndex.count < 2)
        throw FileError(source, !frameIndex.video.shortfall.empty()
                                    ? frameIndex.video.shortfall
                                    : cv::format("it holds %d %s%s: flow needs at least two",
                                                 frameIndex.count, frameIndex.isVideo() ? "frame" : "image",
                                                 frameIndex.count == 1 ? "" : "s") +
                                          (frameIndex.isFolder ? hintAtVideos(source) : ""));
    return frameIndex;
}

FrameIndex frameIndexOf(InputStream& stream, double maxMegapixels, const ImageChoice& choice)
{
    FrameIndex frameIndex;
    frameIndex.source = stream.name();
    frameIndex.choice = choice;
    frameIndex.live = std::make_shared<LiveSource>(stream, maxMegapixels);
    return frameIndex;
}

std::string packFrameIndex(const FrameIndex& frameIndex)
{
    std::ostringstream packed;
    packed.imbue(std::locale::classic());
    packed << std::setprecision(17) << frameIndex.source;
    forEachValue(
        frameIndex, [&](auto& value) { packed << ' ' << delimited(value); },
        [&](auto& list) { packed << ' ' << list.size(); });
    return packed.str();
}

FrameIndex unpackFrameIndex(const std::string& packed)
{
    std::istringstream values(packed);
    values.imbue(std::locale::classic());
    FrameIndex frameIndex;
    values >> frameIndex.source;
    forEachValue(
        frameIndex, [&](auto& value) { values >> delimited(value); },
        [&](auto& list) {
            size_t size = 0;
            values >> size;
            list.resize(std::min(size, packed.size()));
        });
    CV_Assert(!values.fail());
    return frameIndex;
}

} // namespace flowfields::io
