// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "buffers.hpp"

#include <algorithm>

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

std::optional<size_t> BufferPool::Block::gapFor(size_t bytes)
{
    size_t start = 0;
    for (auto lease = leases.begin(); lease != leases.end() && lease->start - start < bytes;)
        if (lease->user.expired())
            lease = leases.erase(lease);
        else
            start = (lease++)->end;
    return memory.total() - start >= bytes ? std::optional(start) : std::nullopt;
}

Mat BufferPool::Block::lend(size_t start, size_t bytes, Size size, int type)
{
    // The pool must learn when the last copy of the buffer is gone. So the buffer borrows the reference count
    // of a tiny matrix, which holds a pointer to the block: that keeps the block alive, and expires with the
    // last copy.
    Mat counter;
    counter.allocator = Mat::getStdAllocator();
    counter.create(1, 1, CV_8U);
    counter.u->allocatorContext = std::make_shared<Mat>(memory);
    leases.insert(std::partition_point(leases.begin(), leases.end(),
                                       [=](const Lease& lease) { return lease.start < start; }),
                  {start, start + bytes, counter.u->allocatorContext});
    Mat buffer(size, type, memory.data + start);
    buffer.u = counter.u;
    buffer.addref();
    return buffer;
}

Mat BufferPool::take(Size size, int type) const
{
    constexpr int kCacheLine = 64, kPage = 4096;
    const size_t bytes =
        alignSize(static_cast<size_t>(size.width) * size.height * CV_ELEM_SIZE(type) + 1, kCacheLine);
    size_t total = 0;
    for (Block& block : *blocks)
    {
        if (const std::optional<size_t> start = block.gapFor(bytes))
            return block.lend(*start, bytes, size, type);
        total += block.memory.total();
    }
    // Buffers pack best in few large blocks, and the part of a block that is never written costs no memory.
    constexpr size_t kGrowth = 16, kLargestSpare = size_t(512) << 20;
    const auto pages = static_cast<int>((bytes + std::min(kGrowth * total, kLargestSpare)) / kPage + 1);
    blocks->push_back({largeBuffer({kPage, pages}, CV_8U), {}});
    return blocks->back().lend(0, bytes, size, type);
}

} // namespace cv::flowfields
