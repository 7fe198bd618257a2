// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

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

std::optional<size_t> BufferPool::Block::gapFor(size_t bytes)
{
    for (auto lease = leases.begin(); lease != leases.end();)
        lease = lease->second.user.expired() ? leases.erase(lease) : std::next(lease);
    size_t start = 0;
    for (const auto& [leaseStart, lease] : leases)
    {
        if (leaseStart - start >= bytes)
            break;
        start = lease.end;
    }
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
    leases[start] = {start + bytes, counter.u->allocatorContext};
    Mat buffer(size, type, memory.data + start);
    buffer.u = counter.u;
    buffer.addref();
    return buffer;
}

void BufferPool::addBlock(size_t bytes)
{
    constexpr int kPage = 4096;
    blocks.push_back({largeBuffer({kPage, static_cast<int>(bytes / kPage + 1)}, CV_8U), {}});
}

void BufferPool::reserve(size_t bytes)
{
    if (blocks.empty() || blocks[0].memory.total() < bytes)
    {
        blocks.clear();
        addBlock(bytes);
    }
}

Mat BufferPool::take(Size size, int type)
{
    constexpr int kCacheLine = 64;
    const size_t bytes =
        alignSize(static_cast<size_t>(size.width) * size.height * CV_ELEM_SIZE(type) + 1, kCacheLine);
    for (Block& block : blocks)
        if (const std::optional<size_t> start = block.gapFor(bytes))
            return block.lend(*start, bytes, size, type);
    addBlock(bytes);
    return blocks.back().lend(0, bytes, size, type);
}

} // namespace cv::flowfields
