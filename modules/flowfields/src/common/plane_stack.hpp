// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "buffers.hpp"

/// Lets the compiler vectorise the next loop without checking its pointers against each other.
#if defined(__clang__)
#define FLOWFIELDS_ROWS_DO_NOT_OVERLAP _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define FLOWFIELDS_ROWS_DO_NOT_OVERLAP _Pragma("GCC ivdep")
#else
#define FLOWFIELDS_ROWS_DO_NOT_OVERLAP
#endif

namespace cv::flowfields {

/// Several planes of 32-bit values, laid out for vector code: row y of all planes lies together, and every
/// row may be read and written up to a multiple of kPadding values, so a kernel needs no code for the last
/// few. What lies beyond the width means nothing unless it was set. kBorder values beyond each end of a row
/// belong to it too. Copies share the values.
template <typename Value>
class PlaneStack
{
public:
    static constexpr int kPadding = 16, kBorder = kPadding / 2;

    PlaneStack() = default;
    PlaneStack(Size size, int planes, const BufferPool& pool)
        : PlaneStack(size, planes, pool.take<Value>({strideOf(size), size.height * planes + 1}))
    {
    }
    /// With memory of its own, for the scratch rows of one task.
    PlaneStack(Size size, int planes)
        : PlaneStack(size, planes, Mat_<Value>(size.height * planes + 1, strideOf(size)))
    {
    }

    Value* row(int y, int plane = 0) const { return origin + y * rowStride() + plane * planeStride(); }

    Size size() const { return planeSize; }
    int planes() const { return planeCount; }
    bool empty() const { return origin == nullptr; }
    ptrdiff_t planeStride() const { return values.cols; }
    ptrdiff_t rowStride() const { return planeStride() * planeCount; }

private:
    PlaneStack(Size size, int planes, Mat_<Value> values_)
        : planeSize(size), planeCount(planes), values(std::move(values_)), origin(values[0] + kPadding)
    {
    }

    static int strideOf(Size size) { return static_cast<int>(alignSize(size.width, kPadding)) + kPadding; }

    Size planeSize;
    int planeCount = 0;
    Mat_<Value> values;
    Value* origin = nullptr;
};

} // namespace cv::flowfields
