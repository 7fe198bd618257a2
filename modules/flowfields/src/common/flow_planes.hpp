// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "plane_stack.hpp"

namespace cv::flowfields {

/// A flow as the kernels take it. Further planes may follow these two.
using FlowPlanes = PlaneStack<float>;
constexpr int kFlowU = 0, kFlowV = 1;

inline Vec2f flowAt(const FlowPlanes& flow, Point at)
{
    return {flow.row(at.y, kFlowU)[at.x], flow.row(at.y, kFlowV)[at.x]};
}

inline void setFlowAt(FlowPlanes& flow, Point at, Vec2f value)
{
    flow.row(at.y, kFlowU)[at.x] = value[0];
    flow.row(at.y, kFlowV)[at.x] = value[1];
}

/// Writes `count` pairs.
inline void interleave(const float* __restrict even, const float* __restrict odd, int count,
                       float* __restrict out)
{
    for (ptrdiff_t i = 0; i < count; ++i)
    {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

/// One plane as a matrix. It points into the stack, which must outlive it.
inline Mat1f planeAsMatrix(const PlaneStack<float>& stack, int plane)
{
    return {stack.size().height, stack.size().width, stack.row(0, plane), stack.rowStride() * sizeof(float)};
}

/// It is written into `pairs`, unless that is empty.
Mat2f interleaved(const FlowPlanes& flow, Mat2f pairs = {});
FlowPlanes planesOf(const Mat2f& flow, const BufferPool& pool);

} // namespace cv::flowfields
