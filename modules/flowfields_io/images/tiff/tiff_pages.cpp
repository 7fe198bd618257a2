#include "tiff_pages.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/images/image_choice.hpp"
#include "hyperstack.hpp"
#include "tiff_file.hpp"

#include <fstream>
#include <numeric>
#include <set>
#include <utility>

namespace flowfields::io {
namespace {

void checkPageCount(uint64_t count, const Path& path)
{
    if (count > kMostPages)
        throw FileError(path, "it has more pages than the limit of a million: split it into several files");
}

/// The pages that are neither thumbnails nor masks. A file that has nothing but a thumbnail gives that.
std::vector<TiffPage> fullPagesOf(const TiffFile& file, bool& endsEarly)
{
    TIFF* handle = file.get();
    // This only follows the links, which is far quicker than reading the tags.
    checkPageCount(TIFFNumberOfDirectories(handle), file.path);
    std::vector<TiffPage> pages;
    const uint64_t first = TIFFCurrentDirOffset(handle);
    while (true)
    {
        const uint32_t kind =
            file.number<uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
        if (kind == 0)
            pages.push_back({TIFFCurrentDirOffset(handle)});
        else if (kind == FILETYPE_MASK && !pages.empty())
            pages.back().maskDirectory = TIFFCurrentDirOffset(handle);
        if (TIFFLastDirectory(handle) || (endsEarly = !TIFFReadDirectory(handle)))
            return pages.empty() ? std::vector<TiffPage>{{first}} : pages;
    }
}

void addPagesWithoutTags(const TiffFile& file, uint64_t count, std::vector<TiffPage>& pages)
{
    if (count < 2 || pages.size() > 1 || TIFFIsTiled(file.get()) ||
        file.number<uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE)
        return;
    checkPageCount(count, file.path);
    const uint64_t size = file.storedSize(), start = TIFFGetStrileOffset(file.get(), 0);
    if (size == 0 || start > file.length())
        file.failAsDamaged();
    count = std::min(count, (file.length() - start) / size);
    for (uint64_t i = 1; i < count; ++i)
        pages.push_back({pages[0].directory, i});
}

/// The different values of a coordinate, in ascending order.
std::vector<int64_t> valuesOf(const std::vector<PageCoordinates>& all, int64_t PageCoordinates::*coordinate)
{
    std::set<int64_t> values;
    for (const PageCoordinates& page : all)
        values.insert(page.*coordinate);
    return {values.begin(), values.end()};
}

TiffStack chosenAmong(const std::vector<TiffPage>& all, const StackLayout& layout, int channel,
                      const Path& path)
{
    std::vector<TiffPage> pages;
    std::vector<PageCoordinates> coordinates;
    for (size_t i = 0; i < all.size(); ++i)
        if (const std::optional<PageCoordinates>& own = layout.pages[i])
        {
            pages.push_back(all[i]);
            coordinates.push_back(*own);
        }
    const std::vector<int64_t> channels = valuesOf(coordinates, &PageCoordinates::channel);
    const size_t times = valuesOf(coordinates, &PageCoordinates::time).size(),
                 planes = valuesOf(coordinates, &PageCoordinates::plane).size(),
                 positions = valuesOf(coordinates, &PageCoordinates::position).size();
    std::string holds;
    for (const auto& [count, name] : {std::pair(channels.size(), "channels"),
                                      {planes, "planes of a volume"},
                                      {positions, "stage positions"},
                                      {times, "times"}})
        if (count > 1)
            holds += (holds.empty() ? "its pages are " : " by ") + std::to_string(count) + " " + name;

    TiffStack stack;
    stack.channels = static_cast<int>(channels.size());
    const bool hasChannels = stack.channels > 1;
    if (hasChannels)
        checkChannel(channel, stack.channels, path);
    stack.isVolume = times == 1 && (planes > 1 || positions > 1);
    // Where each file has one channel, the choice is among the files.
    if (layout.allChannels > 1 && !hasChannels && channel >= 0)
    {
        checkChannel(channel, static_cast<int>(layout.allChannels), path);
        stack.isOfOtherChannel = std::exchange(channel, -1) != channels[0];
    }
    if (layout.allTimes > 0)
        stack.part = {static_cast<int>(channels[0]),
                      static_cast<int>(valuesOf(coordinates, &PageCoordinates::plane)[0]),
                      static_cast<int>(coordinates[0].position)};
    if (!layout.objection.empty())
        stack.objection = layout.objection;
    else if (stack.isOfOtherChannel)
        stack.objection = "it holds channel " + std::to_string(channels[0]) +
                          " alone: name the file of the chosen channel, or their folder";
    else if ((times > 1) + (planes > 1) + (positions > 1) > 1)
        stack.objection = holds + ": save the times of one plane and one position as a stack of their own";
    else if (hasChannels && channel < 0)
        stack.objection =
            holds + cv::format(": choose one with --channel, from 0 to %zu", channels.size() - 1);
    else if (planes > 1 || positions > 1)
        stack.note = holds + ", and no times: each flow leads from one of those to the next";

    std::vector<size_t> order(pages.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return coordinates[a].time < coordinates[b].time; });
    for (const size_t i : order)
        if (!hasChannels || channel < 0 || coordinates[i].channel == channels[channel])
            stack.pages.emplace_back(pages[i]).band = hasChannels ? -1 : channel;
    return stack;
}

} // namespace

bool isTiff(std::string_view firstBytes)
{
    const uint64_t version =
        numberAt(firstBytes, 2, 2, startsWith(firstBytes, "MM") ? ByteOrder::Big : ByteOrder::Little);
    return (startsWith(firstBytes, "MM") || startsWith(firstBytes, "II")) &&
           (version == TIFF_VERSION_CLASSIC || version == TIFF_VERSION_BIG);
}

TiffStack listTiffPages(std::iostream& stream, const Path& path, int channel)
{
    const TiffFile file(stream, path, "rcO");
    bool endsEarly = false;
    std::vector<TiffPage> pages = fullPagesOf(file, endsEarly);
    file.goTo(pages[0].directory);
    const int samples = std::max<int>(file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL), 1);
    const StackHeader header{file.text(TIFFTAG_IMAGEDESCRIPTION), file.text(TIFFTAG_SOFTWARE), path,
                             uint64_t(samples) * file.number<uint32_t>(TIFFTAG_IMAGEWIDTH) *
                                 file.number<uint32_t>(TIFFTAG_IMAGELENGTH),
                             samples};
    addPagesWithoutTags(file, statedPageCount(header), pages);
    if (!file.georeference().isEmpty() || file.noData())
        for (TiffPage& page : pages)
            page.mapDirectory = pages[0].directory;
    const StackLayout layout = layoutOf(header, static_cast<int>(pages.size()));
    TiffStack stack = chosenAmong(pages, layout, channel, path);
    stack.calibration = layout.calibration;
    if (layout.calibration.resolution[0] == 0)
        stack.calibration = {
            {file.number<float>(TIFFTAG_XRESOLUTION), file.number<float>(TIFFTAG_YRESOLUTION)},
            file.number<uint16_t>(TIFFTAG_RESOLUTIONUNIT),
            layout.calibration.lines};
    stack.isOfImageJ = startsWith(header.description, "ImageJ=");
    // A single page that was taken out of a stack often keeps its description.
    if (endsEarly ||
        (pages.size() > 1 && std::max<uint64_t>(layout.statedPages, statedPageCount(header)) > pages.size()))
        stack.shortfall =
            cv::format("the stack ends after %zu pages: it is truncated or damaged", pages.size());
    if (stack.pages.empty())
        file.failAsDamaged();
    return stack;
}

TiffStack listTiffPages(const Path& path, int channel)
{
    if (!isTiff(readEnds(path, 4, 0).head))
        return {};
    std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
    return listTiffPages(stream, path, channel);
}

} // namespace flowfields::io
