// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/buffers.hpp"
#include "../common/field.hpp"

namespace cv::flowfields {

/// For each cell of a new frame, the surest pixel of the reference that a flow takes there. A pixel that
/// lands on another's claim is likely to be hidden.
class UniquenessCheck
{
public:
    UniquenessCheck() = default;
    /// `probability` and `confirmed` say from 0 to 1 how sure each pixel's flow is.
    UniquenessCheck(const Mat2f& flow, const Mat1f& probability, const Mat1f& confirmed,
                    const BufferPool& pool);

    /// From 0 to 1: how surely a pixel that moves otherwise claims the position to which this flow leads.
    float against(Point pixel, const Vec2f& flow) const
    {
        const Vec3f& claim = cells(cellReached(pixel, flow));
        const Vec2f apart = Vec2f(claim.val) - flow;
        return claim[2] * std::min(apart.dot(apart) / 16, 1.f);
    }

private:
    Point cellReached(Point pixel, const Vec2f& flow) const
    {
        const Point target = targetPixel(pixel, flow, frameSize);
        return {target.x / 2, target.y / 2};
    }

    Size frameSize;
    /// The claiming pixel's flow, and the strength of its claim.
    Mat3f cells;
};

} // namespace cv::flowfields
