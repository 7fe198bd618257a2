// The pages of a TIFF file, one at a time. cv::imreadmulti walks from the first page for each, which takes a
// stack's length squared, so a page is copied into a TIFF of its own for cv::imdecode.
#pragma once

#include "flowfields_io/files/files.hpp"

namespace tools {

struct TiffPage
{
    /// Where the page's tags are in the file.
    uint64_t directory = 0;
    /// ImageJ gives a large stack the tags of its first page alone, and this many pages lie before this one.
    uint64_t repeat = 0;
};

/// Without thumbnails and masks. Empty if the file is no TIFF. Throws if it is cut short, or if `asSequence`
/// is set and its pages are several channels or planes for each time.
std::vector<TiffPage> listTiffPages(const Path& path, bool asSequence);

/// The bytes of a file with only this page. Throws if it is damaged, or past the limit.
std::string extractTiffPage(const Path& path, const TiffPage& page, double maxMegapixels);

} // namespace tools
