// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "uniqueness_check.hpp"

namespace cv::flowfields {

UniquenessCheck::UniquenessCheck(const Mat2f& flow, const Mat1f& probability, const Mat1f& confirmed,
                                 const BufferPool& pool)
    : frameSize(flow.size()), cells(pool.take<Vec3f>(gridSize(frameSize, 2)))
{
    cells = Vec3f();
    // Every second pixel is enough to reach each cell.
    for (Point at; at.y < frameSize.height; ++at.y)
        for (at.x = at.y % 2; at.x < frameSize.width; at.x += 2)
        {
            const float strength = probability(at) * (0.2f + 0.8f * confirmed(at));
            if (Vec3f& claim = cells(cellReached(at, flow(at))); strength > claim[2])
                claim = {flow(at)[0], flow(at)[1], strength};
        }
}

} // namespace cv::flowfields
