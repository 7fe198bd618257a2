#include "tiff_pages.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "picture_size.hpp"

#include <fstream>
#include <map>
#include <numeric>
#include <set>

namespace tools {
namespace {

enum TiffTag
{
    kSubfileType = 254,
    kWidth = 256,
    kHeight = 257,
    kCompression = 259,
    kDescription = 270,
    kStripOffsets = 273,
    kSamplesPerPixel = 277,
    kStripSizes = 279,
    kTileOffsets = 324,
    kTileSizes = 325,
    kSubDirectories = 330,
    /// The later tags are private, and say nothing of the pixels.
    kLastPublic = 532
};

/// The bytes of a value, by its type.
constexpr size_t kTypeSizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
constexpr uint64_t kLongType = 4, kLong8Type = 16;

struct TiffField
{
    uint64_t type, count;
    /// The values if they fit in the directory, or else their place.
    std::string inPlace;
};

struct TiffDirectory
{
    std::map<uint64_t, TiffField> fields;
    uint64_t next;
};

class TiffFile
{
public:
    explicit TiffFile(Path path_)
        : path(std::move(path_)), file(path.c_str(), std::ios::binary | std::ios::ate)
    {
        length = file ? static_cast<uint64_t>(file.tellg()) : 0;
        header = length >= 16 ? read(0, 16) : "";
        order = startsWith(header, "MM") ? ByteOrder::Big : ByteOrder::Little;
        word = numberAt(header, 2, 2, order) == 43 ? 8 : 4;
    }

    bool isTiff() const
    {
        return (startsWith(header, "MM") || startsWith(header, "II")) &&
               (word == 8 || numberAt(header, 2, 2, order) == 42);
    }
    uint64_t firstDirectory() const { return numberAt(header, word, word, order); }

    TiffDirectory directoryAt(uint64_t at)
    {
        const size_t entrySize = 4 + 2 * word;
        const uint64_t count = std::min(numberAt(read(at, countSize()), 0, countSize(), order), length);
        const std::string bytes = read(at + countSize(), count * entrySize + word);
        TiffDirectory directory{{}, numberAt(bytes, count * entrySize, word, order)};
        for (size_t entry = 0; entry < count * entrySize; entry += entrySize)
            if (const uint64_t type = numberAt(bytes, entry + 2, 2, order);
                type < std::size(kTypeSizes) && kTypeSizes[type] > 0)
                directory.fields[numberAt(bytes, entry, 2, order)] = {
                    type, std::min(numberAt(bytes, entry + 4, word, order), length + 1),
                    bytes.substr(entry + 4 + word, word)};
        return directory;
    }

    /// Empty if the tag is absent.
    std::string valuesOf(const TiffDirectory& directory, uint64_t tag)
    {
        const auto found = directory.fields.find(tag);
        if (found == directory.fields.end())
            return {};
        const auto& [type, count, inPlace] = found->second;
        const uint64_t size = count * kTypeSizes[type];
        return size <= word ? inPlace.substr(0, size) : read(numberAt(inPlace, 0, word, order), size);
    }

    std::vector<uint64_t> numbersOf(const TiffDirectory& directory, uint64_t tag)
    {
        const std::string values = valuesOf(directory, tag);
        std::vector<uint64_t> numbers;
        for (size_t at = 0; at < values.size(); at += kTypeSizes[directory.fields.at(tag).type])
            numbers.push_back(numberAt(values, at, kTypeSizes[directory.fields.at(tag).type], order));
        return numbers;
    }

    uint64_t numberOf(const TiffDirectory& directory, uint64_t tag, uint64_t fallback)
    {
        const std::vector<uint64_t> numbers = numbersOf(directory, tag);
        return numbers.empty() ? fallback : numbers[0];
    }

    std::string extract(const TiffPage& page, double maxMegapixels)
    {
        const TiffDirectory directory = directoryAt(page.directory);
        checkFrameSize({static_cast<uint32_t>(numberOf(directory, kWidth, 0)),
                        static_cast<uint32_t>(numberOf(directory, kHeight, 0))},
                       maxMegapixels, path);
        const bool isTiled = directory.fields.count(kTileOffsets) > 0;
        const uint64_t offsetsTag = isTiled ? kTileOffsets : kStripOffsets;
        const std::vector<uint64_t> offsets = numbersOf(directory, offsetsTag),
                                    sizes = numbersOf(directory, isTiled ? kTileSizes : kStripSizes);
        const uint64_t total = std::accumulate(sizes.begin(), sizes.end(), uint64_t(0));
        if (offsets.empty() || offsets.size() != sizes.size() || total > length)
            fail();

        std::string out = header.substr(0, 2 * word), moved, entries;
        for (size_t i = 0; i < offsets.size(); ++i)
        {
            moved += bytesOfNumber(out.size(), word, order);
            out += read(offsets[i] + page.repeat * total, sizes[i]);
        }
        size_t count = 0;
        for (const auto& [tag, field] : directory.fields)
            if (tag <= kLastPublic && tag != kDescription && tag != kSubDirectories)
            {
                std::string values = tag == offsetsTag ? moved : valuesOf(directory, tag);
                const uint64_t type = tag != offsetsTag ? field.type : word == 8 ? kLong8Type : kLongType;
                if (values.size() > word)
                {
                    out.resize(out.size() + out.size() % 2);
                    out += values;
                    values = bytesOfNumber(out.size() - values.size(), word, order);
                }
                values.resize(word);
                entries += bytesOfNumber(tag, 2, order) + bytesOfNumber(type, 2, order) +
                           bytesOfNumber(field.count, word, order) + values;
                ++count;
            }
        out.resize(out.size() + out.size() % 2);
        out.replace(word, word, bytesOfNumber(out.size(), word, order));
        return std::move(out) + bytesOfNumber(count, countSize(), order) + entries + std::string(word, '\0');
    }

    [[noreturn]] void fail() const { throw FileError(path, "the TIFF file is truncated or damaged"); }

private:
    size_t countSize() const { return word == 8 ? 8 : 2; }

    std::string read(uint64_t at, uint64_t size)
    {
        if (at > length || size > length - at)
            fail();
        std::string bytes(size, '\0');
        if (!file.seekg(static_cast<std::streamoff>(at))
                 .read(bytes.data(), static_cast<std::streamsize>(size)))
            fail();
        return bytes;
    }

    Path path;
    std::ifstream file;
    uint64_t length;
    std::string header;
    ByteOrder order;
    /// The bytes of an offset: 4, or 8 in BigTIFF.
    size_t word;
};

/// The number after a key in a description, or 1.
uint64_t statedCount(const std::string& description, const std::string& key)
{
    const size_t at = description.find(key);
    return at == std::string::npos ? 1 : std::strtoull(description.c_str() + at + key.size(), nullptr, 10);
}

/// ImageJ and OME describe a hyperstack on its first page. The flow from one channel to the next would mean
/// nothing.
void checkOneAxis(const std::string& description, uint64_t samplesPerPixel, const Path& path)
{
    const bool isImageJ = startsWith(description, "ImageJ=");
    const uint64_t channels = isImageJ ? statedCount(description, "\nchannels=")
                                       : statedCount(description, " SizeC=\""),
                   planes = statedCount(description, isImageJ ? "\nslices=" : " SizeZ=\""),
                   times = statedCount(description, isImageJ ? "\nframes=" : " SizeT=\"");
    if (channels > samplesPerPixel || (planes > 1 && times > 1))
        throw FileError(path, "its pages are " + std::to_string(channels) + " channels, " +
                                  std::to_string(planes) + " planes and " + std::to_string(times) +
                                  " times: save one channel of one plane as a stack of its own");
}

} // namespace

std::vector<TiffPage> listTiffPages(const Path& path, bool asSequence)
{
    constexpr uint64_t kThumbnailOrMask = 5, kUncompressed = 1;
    TiffFile file(path);
    std::vector<TiffPage> pages;
    std::set<uint64_t> seen;
    for (uint64_t at = file.isTiff() ? file.firstDirectory() : 0; at != 0;)
    {
        if (!seen.insert(at).second)
            file.fail();
        const TiffDirectory directory = file.directoryAt(at);
        if (pages.empty() || !(file.numberOf(directory, kSubfileType, 0) & kThumbnailOrMask))
            pages.push_back({at, 0});
        at = directory.next;
    }
    if (pages.empty())
        return pages;
    const TiffDirectory first = file.directoryAt(pages[0].directory);
    const std::string description = file.valuesOf(first, kDescription);
    if (pages.size() == 1 && startsWith(description, "ImageJ=") &&
        file.numberOf(first, kCompression, kUncompressed) == kUncompressed)
    {
        const std::vector<uint64_t> sizes = file.numbersOf(first, kStripSizes);
        const uint64_t count = statedCount(description, "\nimages="),
                       pageSize = std::accumulate(sizes.begin(), sizes.end(), uint64_t(0));
        if (count > 1 && (pageSize == 0 || count > std::filesystem::file_size(path) / pageSize))
            file.fail();
        for (uint64_t i = 1; i < count; ++i)
            pages.push_back({pages[0].directory, i});
    }
    if (asSequence && pages.size() > 1)
        checkOneAxis(description, file.numberOf(first, kSamplesPerPixel, 1), path);
    return pages;
}

std::string extractTiffPage(const Path& path, const TiffPage& page, double maxMegapixels)
{
    return TiffFile(path).extract(page, maxMegapixels);
}

} // namespace tools
