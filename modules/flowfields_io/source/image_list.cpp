#include "image_list.hpp"

#include "flowfields_io/files/streams.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "series.hpp"

#include <array>
#include <map>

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

void addFrames(const ImageEntry& file, const TiffStack& stack, ImageList& list)
{
    if (!stack.objection.empty())
        throw FileError(file.file, stack.objection);
    if (!stack.note.empty() && list.notes.empty())
        list.notes.push_back(file.file + ": " + stack.note);
    const int pages = static_cast<int>(stack.pages.size());
    if (pages < 2)
        list.images.emplace_back(file).page = pages > 0 ? stack.pages[0] : TiffPage();
    for (int i = 0; i < pages && pages > 1; ++i)
        list.images.push_back({file.file, i, stack.pages[i], file.series, file.followsGap && i == 0});
    if (!stack.shortfall.empty())
        list.shortfalls.emplace_back(static_cast<int>(list.images.size()) - 1,
                                     file.file + ": " + stack.shortfall);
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

} // namespace

ImageList listFolder(const Path& folder, int channel, bool keepsTurns)
{
    std::vector<Path> files = listImages(folder);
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
        if (const TiffStack& stack = stacks.emplace_back(stackIn(files[i], channel)); !stack.isOfOtherChannel)
            members[{staysOne ? 0 : series[i], stack.part[0], stack.part[1], stack.part[2]}].push_back(i);
    ImageList list;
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
            addFrames({file.string(), -1, {}, number, gaps[i] || followsLoss}, stacks[places[i]], list);
        }
    }
    return list;
}

ImageList listStack(const Path& file, int channel)
{
    const TiffStack stack = listTiffPages(file, channel);
    if (stack.channels > 1 && stack.pages.size() == (channel < 0 ? static_cast<size_t>(stack.channels) : 1))
        throw FileError(
            file,
            cv::format("by its description, its pages are %d channels of a single time. If they are times, "
                       "save it so: with the axes TYX in tifffile, or through Image > Properties in ImageJ",
                       stack.channels));
    ImageList list;
    if (!stack.pages.empty())
        addFrames({file.string(), -1, {}}, stack, list);
    return list;
}

ImageList listPair(const Path& first, const Path& second, int channel)
{
    ImageList list;
    for (const Path& file : {first, second})
    {
        const TiffStack stack = listTiffPages(file, channel);
        if (stack.isOfOtherChannel)
            throw FileError(file, stack.objection);
        list.images.push_back({file.string(), -1, stack.pages.empty() ? TiffPage() : stack.pages[0]});
        if (stack.pages.size() > 1)
            list.notes.push_back(
                file.string() +
                cv::format(": only the first of its %zu pages is used: ", stack.pages.size()) +
                (stack.objection.empty() ? "for all, run flowfields STACK OUTDIR" : stack.objection));
        if (!isStream(file) && isAnimatedPng(file))
            list.notes.push_back(
                file.string() +
                ": only the first frame of the animation is used: for all, run flowfields VIDEO OUTDIR");
    }
    return list;
}

} // namespace flowfields::io
