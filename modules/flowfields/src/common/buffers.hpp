// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The large work buffers of a call.
#pragma once

#include <opencv2/core.hpp>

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
/// Only one thread may take buffers at a time.
class BufferPool
{
public:
    /// A continuous matrix without values.
    Mat take(Size size, int type);

    template <typename Value>
    Mat_<Value> take(Size size)
    {
        return take(size, traits::Type<Value>::value);
    }

private:
    std::vector<Mat> blocks;
};

} // namespace cv::flowfields
