// The values of a page's bands, from any layout and sample type.
#pragma once

#include "tiff_file.hpp"
#include "tiff_pages.hpp"

namespace flowfields::io {

/// Of the page at which the file stands. Whole numbers of up to 16 bits keep their values as 8 or 16 bits,
/// and all else becomes floats or doubles. Complex values give their magnitude. What a sparse file leaves out
/// is `fill`.
std::vector<cv::Mat> readBands(const TiffFile& file, const TiffPage& page, const std::vector<int>& bands,
                               double fill, double maxMegapixels);

} // namespace flowfields::io
