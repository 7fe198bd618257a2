// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "pull_back.hpp"

#include "../common/pixel_maps.hpp"
#include "../common/plane_stack.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// One level of an 8-bit frame in the spline, whose values have 15 bits.
constexpr float kSplineLevel = 128;

} // namespace

SampledFrame::SampledFrame(const Frame& frame)
{
    Mat colours = frame.pool().take(frame.size(), CV_16UC(frame.pixels().channels()));
    frame.pixels().convertTo(colours, CV_16U, kSplineLevel / static_cast<float>(levelOf(frame.pixels())));
    if (colours.channels() == 1)
        cvtColor(colours, colours, COLOR_GRAY2BGR);
    spline = LabImage(Mat3w(colours)).asSpline(frame.pool());
}

Mat3f SampledFrame::pulledBack(const Mat2f& flow, const BufferPool& pool) const
{
    Mat3f colours = pool.take<Vec3f>(flow.size());
    WarpKernel* warp = fastest(warpVersions());
    parallelForRows(flow.size(), 3, [&](Range rows) {
        const PlaneStack<float> scratch({flow.cols, 1}, 5);
        float *u = scratch.row(0, 0), *v = scratch.row(0, 1), *blue = scratch.row(0, 2),
              *green = scratch.row(0, 3), *red = scratch.row(0, 4);
        for (int y = rows.start; y < rows.end; ++y)
        {
            for (int x = 0; x < flow.cols; ++x)
            {
                u[x] = flow(y, x)[0];
                v[x] = flow(y, x)[1];
            }
            warp(spline.pixels(), y, 1, u, v, flow.cols, blue, scratch.planeStride());
            for (int x = 0; x < flow.cols; ++x)
                colours(y, x) = Vec3f(blue[x], green[x], red[x]) * (1 / kSplineLevel);
        }
    });
    return colours;
}

Mat2f composed(const Mat2f& first, const Mat2f& second, const BufferPool& pool)
{
    return mapOfPixels(first.size(), pool,
                       [&](Point at) { return first(at) + valueAt(second, positionOf(at) + first(at)); });
}

} // namespace cv::flowfields
