#include "hyperstack.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <algorithm>
#include <cstdlib>

namespace tools {
namespace {

using Coordinate = int64_t PageCoordinates::*;

struct Axis
{
    Coordinate coordinate;
    int64_t size;
};

/// From the one that changes from page to page, to the slowest.
using Axes = std::vector<Axis>;

/// Larger sizes are nonsense, and could overflow.
constexpr int64_t kLargestAxis = 1 << 30;

/// What follows `key` up to one of `ends`. Empty if the key is absent.
std::string_view valueAfter(std::string_view text, std::string_view key, std::string_view ends)
{
    const size_t at = text.find(key);
    text.remove_prefix(at == std::string_view::npos ? text.size() : at + key.size());
    return text.substr(0, text.find_first_of(ends));
}

std::vector<int64_t> numbersIn(std::string_view text)
{
    constexpr const char* kFigures = "0123456789";
    std::vector<int64_t> numbers;
    for (size_t at = text.find_first_of(kFigures); at < text.size();
         at = text.find_first_of(kFigures, text.find_first_not_of(kFigures, at)))
        numbers.push_back(std::min<int64_t>(
            std::strtoll(std::string(text.substr(at, 20)).c_str(), nullptr, 10), kLargestAxis));
    return numbers;
}

int64_t firstNumberIn(std::string_view text, int64_t fallback = 1)
{
    const std::vector<int64_t> numbers = numbersIn(text);
    return numbers.empty() ? fallback : numbers[0];
}

/// Axes of one coordinate combine, and what is left of the index after all of them is time.
PageCoordinates coordinatesAt(int64_t index, Axes axes)
{
    axes.push_back({&PageCoordinates::time, kLargestAxis});
    PageCoordinates found, units{1, 1, 1, 1};
    for (auto axis = axes.begin(); axis != axes.end() && index > 0; ++axis)
    {
        const int64_t size = std::max<int64_t>(axis->size, 1);
        found.*axis->coordinate += index % size * (units.*axis->coordinate);
        index /= size;
        units.*axis->coordinate *= index > 0 ? size : 1;
    }
    return found;
}

Axes axesOfImageJ(const StackHeader& header)
{
    const auto count = [&](std::string_view key) {
        return firstNumberIn(valueAfter(header.description, key, "\n"));
    };
    const int64_t channels = count("\nchannels=");
    // ImageJ calls the pages of any plain stack slices, so they are planes only beside times or with a
    // spacing.
    const bool hasPlanes =
        count("\nframes=") > 1 || header.description.find("\nspacing=") != std::string::npos;
    return {{&PageCoordinates::channel, channels == header.samples ? 1 : channels},
            {&PageCoordinates::plane, hasPlanes ? count("\nslices=") : 1}};
}

/// The sizes of the array's axes outside a page, from the slowest.
std::vector<int64_t> outerShapeOfTifffile(const StackHeader& header)
{
    std::vector<int64_t> shape = numbersIn(
        valueAfter(header.description, startsWith(header.description, "{") ? "\"shape\":" : "shape=", "])"));
    uint64_t values = 1;
    for (; values < header.values && !shape.empty(); shape.pop_back())
        values *= shape.back();
    return values == header.values ? shape : std::vector<int64_t>();
}

Axes axesOfTifffile(const StackHeader& header)
{
    const std::vector<int64_t> shape = outerShapeOfTifffile(header);
    std::string letters(valueAfter(valueAfter(header.description, "\"axes\":", ",}"), "\"", "\""));
    letters.resize(shape.size(), 'Q');
    // Of the axes without a meaning the first is time, unless another is, and the rest are channels.
    const auto isNameless = [&](size_t i) { return letters[i] == 'Q' || letters[i] == 'I'; };
    for (size_t i = 0; i < shape.size() && letters.find('T') == std::string::npos; ++i)
        letters[i] = isNameless(i) && shape[i] > 1 ? 'T' : letters[i];
    Axes axes;
    for (size_t i = shape.size(); i-- > 0;)
        axes.push_back({letters[i] == 'T'   ? &PageCoordinates::time
                        : letters[i] == 'Z' ? &PageCoordinates::plane
                        : isNameless(i) || std::string_view("CSE").find(letters[i]) != std::string_view::npos
                            ? &PageCoordinates::channel
                            : &PageCoordinates::position,
                        shape[i]});
    return axes;
}

/// Its versions put the header into either tag, and name the values differently.
Axes axesOfScanImage(const std::string& text)
{
    const auto value = [&](std::string_view key) { return valueAfter(text, key, "\r\n"); };
    const auto isOn = [&](std::string_view key) {
        return value(key).find_first_of("t1") != std::string_view::npos;
    };
    const auto channels = static_cast<int64_t>(numbersIn(value(".channelSave =")).size() +
                                               numbersIn(value(".channelsSave =")).size());
    const bool hasPlanes = value(".hStackManager.enable =").empty() || isOn(".hStackManager.enable =") ||
                           isOn(".hFastZ.enable =");
    int64_t planes = 1;
    for (const char* key : {".hStackManager.numSlices =", ".hStackManager.actualNumSlices =",
                            ".stackNumSlices =", ".numberOfZSlices="})
        planes = firstNumberIn(value(key), planes);
    return {{&PageCoordinates::channel, firstNumberIn(value(".numberOfChannelsSave="), channels)},
            {&PageCoordinates::time,
             hasPlanes && planes > 1 ? firstNumberIn(value(".hStackManager.framesPerSlice =")) : 1},
            {&PageCoordinates::plane, hasPlanes ? planes : 1}};
}

/// OME's XML lists the pages of each stage position, which may lie in any order and in several files.
class OmeReader
{
public:
    OmeReader(const StackHeader& header_, int pages) : header(header_), found(pages)
    {
        for (int page = 0; page < pages; ++page)
            found[page].time = page;
        const std::string_view xml = header.description;
        for (size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<', at + 1))
        {
            const std::string_view tag = xml.substr(at, xml.find_first_of("<>", at + 1) - at);
            std::string_view name = tag.substr(1, tag.find_first_of(" \t\r\n") - 1);
            name.remove_prefix(startsWith(name, "/") ? 0 : name.find(':') + 1);
            if (name == "OME")
                ownUuid = attribute(tag, "UUID");
            else if (name == "Pixels")
                startImage(tag);
            else if (name == "TiffData" || name == "TiffData/")
                pending.push_back(tag);
            else if (name == "UUID" && !pending.empty() &&
                     !isThisFile(tag, valueAfter(xml.substr(at), ">", "<")))
                pending.pop_back(), isElsewhere = true;
        }
        finishImage();
    }

    const StackHeader& header;
    std::vector<PageCoordinates> found;

private:
    static std::string_view attribute(std::string_view tag, const std::string& name)
    {
        for (size_t at = tag.find(name + "="); at != std::string_view::npos;
             at = tag.find(name + "=", at + 1))
            if (const size_t start = at + name.size() + 2; at > 0 && tag[at - 1] <= ' ' && start < tag.size())
                return tag.substr(start, tag.find(tag[start - 1], start) - start);
        return {};
    }

    bool isThisFile(std::string_view tag, std::string_view uuid) const
    {
        return ownUuid.empty()
                   ? attribute(tag, "FileName").empty() || attribute(tag, "FileName") == header.fileName
                   : uuid == ownUuid;
    }

    void startImage(std::string_view tag)
    {
        finishImage();
        ++position;
        const std::string_view order = attribute(tag, "DimensionOrder");
        for (const char letter : order.size() == 5 ? order.substr(2) : "ZCT")
        {
            const int64_t size =
                std::max<int64_t>(firstNumberIn(attribute(tag, std::string("Size") + letter)), 1);
            letters += letter;
            axes.push_back(
                letter == 'C' ? Axis{&PageCoordinates::channel, std::max<int64_t>(size / header.samples, 1)}
                              : Axis{letter == 'Z' ? &PageCoordinates::plane : &PageCoordinates::time, size});
        }
    }

    void finishImage()
    {
        const auto pages = static_cast<int64_t>(found.size());
        if (pending.empty() && !isElsewhere && !axes.empty())
            pending.emplace_back();
        for (const std::string_view tag : pending)
        {
            int64_t index = 0, planes = 1;
            for (size_t i = 0; i < axes.size(); ++i)
            {
                index = std::min(
                    index + planes * firstNumberIn(attribute(tag, std::string("First") + letters[i]), 0),
                    kLargestAxis);
                planes = std::min(planes * axes[i].size, kLargestAxis);
            }
            const std::string_view stated = attribute(tag, "IFD");
            const int64_t first = firstNumberIn(stated, nextPage),
                          count = firstNumberIn(
                              attribute(tag, "PlaneCount"),
                              firstNumberIn(attribute(tag, "NumPlanes"), stated.empty() ? planes : 1));
            // No sound file lists a page twice.
            for (nextPage = first; nextPage < std::min(first + count, pages) && listed++ < 2 * pages;
                 ++nextPage)
            {
                found[nextPage] = coordinatesAt(index + nextPage - first, axes);
                found[nextPage].position = position;
            }
        }
        pending.clear();
        axes.clear();
        letters.clear();
        isElsewhere = false;
    }

    std::string_view ownUuid;
    /// Of the image that is being read: its axes with their letters, and its TiffData tags for this file.
    Axes axes;
    std::string letters;
    std::vector<std::string_view> pending;
    bool isElsewhere = false;
    int64_t position = -1, nextPage = 0, listed = 0;
};

} // namespace

uint64_t statedPageCount(const StackHeader& header)
{
    int64_t count = 1;
    if (startsWith(header.description, "ImageJ="))
        count = firstNumberIn(valueAfter(header.description, "\nimages=", "\n"));
    else if (header.description.find("\"truncated\": true") != std::string::npos)
        for (const int64_t size : outerShapeOfTifffile(header))
            count = std::min(count * size, kLargestAxis);
    return std::max<int64_t>(count, 1);
}

std::vector<PageCoordinates> coordinatesOfPages(const StackHeader& header, int pages)
{
    const std::string& text = header.description;
    const auto mentions = [](const std::string& where, const char* word) {
        return where.find(word) != std::string::npos;
    };
    if (mentions(text, "Pixels") && mentions(text, "SizeC="))
        return OmeReader(header, pages).found;
    const bool isScanImage = mentions(header.software, "SI.") || mentions(text, "SI.h") ||
                             mentions(text, "scanimage.SI") || mentions(text, "state.acq.");
    const Axes axes = startsWith(text, "ImageJ=") ? axesOfImageJ(header)
                      : isScanImage               ? axesOfScanImage(header.software + "\n" + text)
                                                  : axesOfTifffile(header);
    std::vector<PageCoordinates> found(pages);
    for (int page = 0; page < pages; ++page)
        found[page] = coordinatesAt(page, axes);
    return found;
}

} // namespace tools
