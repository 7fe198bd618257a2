// The frames of a folder, of a multi-page TIFF or of two images, in their order.
#pragma once

#include "flowfields_io/images/tiff/tiff_pages.hpp"

namespace flowfields::io {

struct ImageEntry
{
    /// As text, which takes a tenth of a Path's memory.
    std::string file;
    /// Its number in a stack, or -1 if the file holds no other.
    int pageNumber = -1;
    TiffPage page;
    /// No flow leads from one series of a folder to another.
    int series = 0;
    /// Whether the numbers in the names jump just before it.
    bool followsGap = false;
};

struct ImageList
{
    /// From the frame `first` on.
    std::vector<ImageEntry> images;
    int first = 0;
    /// What the user should know of the stacks.
    std::vector<std::string> notes = {};
    /// For each stack that ends early, its last frame and a message.
    std::vector<std::pair<int, std::string>> shortfalls = {};
};

/// `channel` is that of --channel, or -1. For `keepsTurns`, see `openSource`.
ImageList listFolder(const Path& folder, int channel, bool keepsTurns);

/// Empty if the file is no TIFF.
ImageList listStack(const Path& file, int channel);

/// Of a file with several pages or frames, the first is taken.
ImageList listPair(const Path& first, const Path& second, int channel);

} // namespace flowfields::io
