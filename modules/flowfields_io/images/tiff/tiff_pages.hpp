// Which pages of a TIFF file are frames. Each is known by its offset in the file. Finding a page by its
// number means walking all the pages before it, so the time would grow with the square of a stack's length.
#pragma once

#include "flowfields_io/images/bands.hpp"

#include <iostream>

namespace flowfields::io {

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
    /// Where the tags of GDAL's mask for this page are, if it has one.
    uint64_t maskDirectory = 0;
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
    /// Unless it is empty, this says that the file ends before its last page.
    std::string shortfall;
    /// Whether its pages are the planes or the positions of a single time.
    bool isVolume = false;
    /// Of a stack that is spread over files: the channel, plane and position at which this file begins, and
    /// whether another channel than its own was chosen.
    cv::Vec3i part;
    bool isOfOtherChannel = false;
    bool isOfImageJ = false;
    Calibration calibration;
};

bool isTiff(std::string_view firstBytes);

/// `channel` is as in ImageChoice. Throws if the file has no whole page, or lacks that channel.
TiffStack listTiffPages(std::iostream& stream, const Path& path, int channel);

/// The same for a file, which has no pages if it is no TIFF or no regular file.
TiffStack listTiffPages(const Path& path, int channel = -1);

} // namespace flowfields::io
