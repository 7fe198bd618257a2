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

Mat BufferPool::take(Size size, int type)
{
    constexpr int kPage = 4096;
    const size_t bytes = static_cast<size_t>(size.width) * size.height * CV_ELEM_SIZE(type);
    const int pages = static_cast<int>(bytes / kPage + 1);
    Mat *fitting = nullptr, *tooSmall = nullptr;
    for (Mat& block : blocks)
        if (block.u->refcount > 1)
            continue;
        else if (block.rows >= pages)
            fitting = !fitting || block.rows < fitting->rows ? &block : fitting;
        else
            tooSmall = !tooSmall || block.rows > tooSmall->rows ? &block : tooSmall;
    // A free block that is too small makes way, so there are never more blocks than were in use at once.
    if (!fitting)
    {
        const Mat fresh = largeBuffer({kPage, pages}, CV_8U);
        fitting = tooSmall ? &(*tooSmall = fresh) : &blocks.emplace_back(fresh);
    }
    Mat buffer(size, type, fitting->data);
    buffer.u = fitting->u;
    buffer.addref();
    return buffer;
}

} // namespace cv::flowfields
