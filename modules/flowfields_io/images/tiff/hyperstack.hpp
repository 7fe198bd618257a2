// A microscope's pages may be channels, planes or stage positions as well as times. ImageJ, OME, ScanImage
// and tifffile each say which in the text of the first page.
#pragma once

#include "flowfields_io/images/bands.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace flowfields::io {

struct PageCoordinates
{
    int64_t time = 0, channel = 0, plane = 0, position = 0;
};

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

/// Axes of one coordinate combine, and what is left of the index after all of them is time.
PageCoordinates coordinatesAt(int64_t index, Axes axes);

/// What the first page says.
struct StackHeader
{
    std::string description, software;
    Path path;
    /// The values of one page, and of one of its pixels.
    uint64_t values;
    int samples;
};

/// How many pages' pixels follow each other, if the file has the tags of its first page alone. At least 1.
uint64_t statedPageCount(const StackHeader& header);

struct StackLayout
{
    /// Of each page. It has none if it is no part of the stack.
    std::vector<std::optional<PageCoordinates>> pages;
    /// How many pages the file should have, if it says so.
    int64_t statedPages = 0;
    /// Of a stack that is spread over several files: the channels and the times of all of them.
    int64_t allChannels = 0, allTimes = 0;
    /// Unless it is empty, this names what the description says and this program does not understand.
    std::string objection = {};
    Calibration calibration = {};
};

/// Pages of which the header says nothing are times.
StackLayout layoutOf(const StackHeader& header, int pages);

} // namespace flowfields::io
