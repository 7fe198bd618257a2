// A microscope's pages may be channels, planes or stage positions as well as times. ImageJ, OME, ScanImage
// and tifffile each say which in the text of the first page.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tools {

struct PageCoordinates
{
    int64_t time = 0, channel = 0, plane = 0, position = 0;
};

/// What the first page says.
struct StackHeader
{
    std::string description, software, fileName;
    /// The values of one page, and of one of its pixels.
    uint64_t values;
    int samples;
};

/// How many pages' pixels follow each other, if the file has the tags of its first page alone. At least 1.
uint64_t statedPageCount(const StackHeader& header);

/// Of each page. Pages of which the header says nothing are times.
std::vector<PageCoordinates> coordinatesOfPages(const StackHeader& header, int pages);

} // namespace tools
