// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/buffers.hpp"

namespace cv::flowfields {

/// Takes (x, y, 1) to the flow (u, v) there.
using AffineFlow = Matx23f;

inline Vec2f flowAt(const AffineFlow& affine, Point pixel)
{
    return affine * Vec3f(static_cast<float>(pixel.x), static_cast<float>(pixel.y), 1);
}

Mat2f sumWith(const AffineFlow& affine, const Mat2f& flow, const BufferPool& pool);

/// How far the flow zooms, turns or shears: 0 for a shift, and 0.14 for a zoom by 10 %.
inline double slopeNormOf(const AffineFlow& affine)
{
    return norm(affine.get_minor<2, 2>(0, 0));
}

/// The affine flow that fits most of the pixels with a probability above a half, by reweighted least squares.
/// With too few of them it is `before`.
AffineFlow overallFlowOf(const Mat2f& flow, const Mat1f& probability, const AffineFlow& before);

} // namespace cv::flowfields
