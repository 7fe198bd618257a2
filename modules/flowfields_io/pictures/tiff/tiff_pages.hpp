// Which pages of a TIFF file are frames. Each is known by its offset in the file. Finding a page by its
// number means walking all the pages before it, so the time would grow with the square of a stack's length.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <iostream>

namespace tools {

/// More are refused.
constexpr int kMostPages = 1'000'000;

struct TiffPage
{
    /// Where the page's tags are in the file.
    uint64_t directory = 0;
    /// A large stack may have the tags of its first page alone, and this many pages lie before this one.
    uint64_t repeat = 0;
    /// Where the first page's tags are, if those declare a place on the map or a value for no data.
    uint64_t mapDirectory = 0;
    /// The one band to read, or -1.
    int band = -1;
};

struct TiffStack
{
    /// Those of the chosen channel, in the order of time, without thumbnails and masks.
    std::vector<TiffPage> pages;
    /// Unless it is empty, this says why the pages are no sequence.
    std::string objection;
    /// What the user should know of a sequence. It may be empty.
    std::string note;
    /// How many pages each time has, if the file is a hyperstack.
    int channels = 1;
};

bool isTiff(std::string_view firstBytes);

/// `channel` is as in PictureChoice. Throws if the file is cut short, or lacks that channel.
TiffStack listTiffPages(std::iostream& stream, const Path& path, int channel);

/// The same for a file, which has no pages if it is no TIFF or no regular file.
TiffStack listTiffPages(const Path& path, int channel = -1);

} // namespace tools
