// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "buffers.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace cv::flowfields {

Mat largeBuffer(Size size, int type)
{
    Mat buffer(size, type);
#ifdef MADV_HUGEPAGE
    constexpr int kHugePage = 2 << 20;
    uchar* start = alignPtr(buffer.data, kHugePage);
    // It is a hint, so a refusal changes nothing.
    if (const ptrdiff_t pages = (buffer.dataend - start) / kHugePage; pages > 0)
        madvise(start, pages * kHugePage, MADV_HUGEPAGE);
#endif
    return buffer;
}

} // namespace cv::flowfields
