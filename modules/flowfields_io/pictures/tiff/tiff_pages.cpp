#include "tiff_pages.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/pictures/picture_choice.hpp"
#include "hyperstack.hpp"
#include "tiff_file.hpp"

#include <fstream>
#include <numeric>
#include <set>

namespace tools {
namespace {

void checkPageCount(uint64_t count, const Path& path)
{
    if (count > kMostPages)
        throw FileError(path, "it has more pages than the limit of a million: split it into several files");
}

/// The pages that are neither thumbnails nor masks. A file that has nothing but a thumbnail gives that.
std::vector<TiffPage> fullPagesOf(const TiffFile& file)
{
    TIFF* handle = file.get();
    // This only follows the links, which is far quicker than reading the tags.
    checkPageCount(TIFFNumberOfDirectories(handle), file.path);
    std::vector<TiffPage> pages;
    const uint64_t first = TIFFCurrentDirOffset(handle);
    while (true)
    {
        const bool isSmaller =
            file.number<uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
        if (!isSmaller)
            pages.push_back({TIFFCurrentDirOffset(handle)});
        if (TIFFLastDirectory(handle))
            return pages.empty() ? std::vector<TiffPage>{{first}} : pages;
        if (!TIFFReadDirectory(handle))
            file.failAsDamaged();
    }
}

void addPagesWithoutTags(const TiffFile& file, uint64_t count, std::vector<TiffPage>& pages)
{
    if (count < 2 || pages.size() > 1 || TIFFIsTiled(file.get()) ||
        file.number<uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE)
        return;
    checkPageCount(count, file.path);
    if (const uint64_t size = file.storedSize(); size == 0 || count > file.length() / size)
        file.failAsDamaged();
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

TiffStack chosenAmong(const std::vector<TiffPage>& pages, const std::vector<PageCoordinates>& coordinates,
                      int channel, const Path& path)
{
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
    if ((times > 1) + (planes > 1) + (positions > 1) > 1)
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
    std::vector<TiffPage> pages = fullPagesOf(file);
    file.goTo(pages[0].directory);
    const int samples = std::max<int>(file.number<uint16_t>(TIFFTAG_SAMPLESPERPIXEL), 1);
    const StackHeader header{file.text(TIFFTAG_IMAGEDESCRIPTION), file.text(TIFFTAG_SOFTWARE),
                             path.filename().string(),
                             uint64_t(samples) * file.number<uint32_t>(TIFFTAG_IMAGEWIDTH) *
                                 file.number<uint32_t>(TIFFTAG_IMAGELENGTH),
                             samples};
    addPagesWithoutTags(file, statedPageCount(header), pages);
    if (!file.place().isEmpty() || file.noData())
        for (TiffPage& page : pages)
            page.mapDirectory = pages[0].directory;
    return chosenAmong(pages, coordinatesOfPages(header, static_cast<int>(pages.size())), channel, path);
}

TiffStack listTiffPages(const Path& path, int channel)
{
    if (!isTiff(readEnds(path, 4, 0).head))
        return {};
    std::fstream stream(path.c_str(), std::ios::in | std::ios::binary);
    return listTiffPages(stream, path, channel);
}

} // namespace tools
