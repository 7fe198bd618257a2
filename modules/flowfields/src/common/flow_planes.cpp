// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "flow_planes.hpp"

#include "parallel.hpp"

namespace cv::flowfields {

Mat2f interleaved(const FlowPlanes& flow, Mat2f pairs)
{
    pairs.create(flow.size());
    parallelFor(pairs.rows, [&](int y) {
        interleave(flow.row(y, kFlowU), flow.row(y, kFlowV), pairs.cols, pairs[y]->val);
    });
    return pairs;
}

FlowPlanes planesOf(const Mat2f& flow, const BufferPool& pool)
{
    FlowPlanes planes(flow.size(), 2, pool);
    parallelFor(flow.rows, [&](int y) {
        for (const int plane : {kFlowU, kFlowV})
            std::transform(flow[y], flow[y] + flow.cols, planes.row(y, plane),
                           [=](const Vec2f& f) { return f[plane]; });
    });
    return planes;
}

} // namespace cv::flowfields
