// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The large work buffers of a call.
#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// A matrix without values that asks Linux for huge pages, as NumPy's arrays do. The search reads all over
/// its buffers, and with pages of 4 KB it waits for their addresses more than for the data.
Mat largeBuffer(Size size, int type);

template <typename Value>
Mat_<Value> largeBuffer(Size size)
{
    return largeBuffer(size, traits::Type<Value>::value);
}

} // namespace cv::flowfields
