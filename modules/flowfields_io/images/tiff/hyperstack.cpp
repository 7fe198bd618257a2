#include "hyperstack.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "ome.hpp"

#include <algorithm>
#include <cstdlib>

namespace flowfields::io {
namespace {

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
    // Some writers count the samples of a pixel as its channels.
    const bool areSamples =
        channels == header.samples &&
        count("\nimages=") / std::max<int64_t>(channels, 1) != count("\nslices=") * count("\nframes=");
    return {{&PageCoordinates::channel, areSamples ? 1 : channels},
            {&PageCoordinates::plane, hasPlanes ? count("\nslices=") : 1}};
}

std::string calibrationOfImageJ(const std::string& description)
{
    std::string lines;
    for (const std::string key : {"unit=", "yunit=", "zunit=", "tunit=", "finterval=", "fps=", "xorigin=",
                                  "yorigin=", "cf=", "c0=", "c1=", "c2=", "c3=", "c4=", "vunit="})
        if (const std::string_view value = valueAfter(description, "\n" + key, "\r\n"); !value.empty())
            // The value is escaped already, but a backslash at its end would join the next line to it.
            lines.append(key).append(value.substr(0, value.find_last_not_of('\\') + 1)) += '\n';
    return lines;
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

} // namespace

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

StackLayout layoutOf(const StackHeader& header, int pages)
{
    const std::string& text = header.description;
    const auto mentions = [](const std::string& where, const char* word) {
        return where.find(word) != std::string::npos;
    };
    if (isOme(text))
        return layoutOfOme(header, pages);
    const bool isScanImage = mentions(header.software, "SI.") || mentions(text, "SI.h") ||
                             mentions(text, "scanimage.SI") || mentions(text, "state.acq.");
    const Axes axes = startsWith(text, "ImageJ=") ? axesOfImageJ(header)
                      : isScanImage               ? axesOfScanImage(header.software + "\n" + text)
                                                  : axesOfTifffile(header);
    StackLayout layout;
    for (int page = 0; page < pages; ++page)
        layout.pages.emplace_back(coordinatesAt(page, axes));
    if (startsWith(text, "ImageJ="))
    {
        layout.statedPages = static_cast<int64_t>(statedPageCount(header));
        layout.calibration.lines = calibrationOfImageJ(text);
    }
    return layout;
}

} // namespace flowfields::io
