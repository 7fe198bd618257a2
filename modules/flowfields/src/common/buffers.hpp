// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The large work buffers of a call.
#pragma once

#include <opencv2/core.hpp>

#include <memory>
#include <optional>
#include <vector>

namespace cv::flowfields {

/// A matrix without values that asks Linux for huge pages, as NumPy's arrays do. The search reads all over
/// its buffers, and with pages of 4 KB it waits for their addresses more than for the data.
Mat largeBuffer(Size size, int type);

template <typename Value>
Mat_<Value> largeBuffer(Size size)
{
    return largeBuffer(size, traits::Type<Value>::value);
}

/// Keeps buffers from call to call, since the system takes longer to hand out fresh memory than the fast
/// stages take to fill it. A buffer returns to the pool when its last Mat is gone, and may outlive the pool.
/// Its memory then serves buffers of any other size. Copies of a pool share its memory, and only one thread
/// may take buffers from them at a time.
class BufferPool
{
public:
    /// A continuous matrix without values.
    Mat take(Size size, int type) const;

    template <typename Value>
    Mat_<Value> take(Size size) const
    {
        return take(size, traits::Type<Value>::value);
    }

private:
    struct Block
    {
        struct Lease
        {
            size_t start, end;
            std::weak_ptr<void> user;
        };

        /// The start of the first gap that is large enough.
        std::optional<size_t> gapFor(size_t bytes);
        Mat lend(size_t start, size_t bytes, Size size, int type);

        Mat memory;
        /// By their start.
        std::vector<Lease> leases;
    };

    std::shared_ptr<std::vector<Block>> blocks = std::make_shared<std::vector<Block>>();
};

} // namespace cv::flowfields
