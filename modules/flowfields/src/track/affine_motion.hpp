// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

#include <vector>

namespace cv::flowfields {

/// Takes (x, y, 1) to the flow (u, v) there.
using AffineFlow = Matx23f;

inline Vec2f flowAt(const AffineFlow& affine, Point pixel)
{
    return affine * Vec3f(static_cast<float>(pixel.x), static_cast<float>(pixel.y), 1);
}

/// How far the flow zooms, turns or shears: 0 for a shift, and 0.14 for a zoom by 10 %.
inline double slopeNormOf(const AffineFlow& affine)
{
    return norm(affine.get_minor<2, 2>(0, 0));
}

/// The flow that follows `first`, and then `second` from where that ends.
AffineFlow composed(const AffineFlow& first, const AffineFlow& second);

struct FlowSample
{
    Point pixel;
    Vec2f flow;
    /// From 0 to 1.
    float weight;
};

/// The affine flow that fits most of the samples, by reweighted least squares from `start`. Its tolerance
/// shrinks from the widest to the narrowest, in pixels. What the samples leave open stays as it is in
/// `start`.
AffineFlow robustAffineFit(const std::vector<FlowSample>& samples, const AffineFlow& start,
                           double widestTolerance, double narrowestTolerance = 1);

} // namespace cv::flowfields
