// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "pull_back.hpp"

#include "../common/pixel_maps.hpp"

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

Colours SampledFrame::pulledBack(const Mat2f& flow, const BufferPool& pool) const
{
    Colours colours(flow.size(), 3, pool);
    WarpKernel* warp = fastest(warpVersions());
    parallelForRows(flow.size(), 3, [&](Range rows) {
        const PlaneStack<float> scratch({flow.cols, 1}, 2);
        float *u = scratch.row(0, 0), *v = scratch.row(0, 1);
        for (int y = rows.start; y < rows.end; ++y)
        {
            for (int x = 0; x < flow.cols; ++x)
            {
                u[x] = flow(y, x)[0];
                v[x] = flow(y, x)[1];
            }
            warp(spline.pixels(), y, 1, u, v, flow.cols, colours.row(y), colours.planeStride());
            colours.row(y, 1)[-1] = colours.row(y, 1)[0] / kSplineLevel;
            for (int plane = 0; plane < 3; ++plane)
                std::for_each(colours.row(y, plane), colours.row(y, plane) + flow.cols,
                              [](float& value) { value *= 1 / kSplineLevel; });
        }
    });
    return colours;
}

} // namespace cv::flowfields
