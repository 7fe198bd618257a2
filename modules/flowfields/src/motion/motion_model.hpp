// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A flow with few degrees of freedom. It takes the pixel p to M (p + d(p)), where M is an affine map and d is
// a cubic B-spline. Only the smooth model has a d.
#pragma once

#include "../common/buffers.hpp"
#include "../track/affine_motion.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

/// What a place says of the small shift s that it lacks: A s = b, as A's xx, xy and yy, and b's x and y. A is
/// the inverse of a variance.
using ShiftEquation = Vec<float, 5>;

/// The equation at (x, y) is that of the pixel `origin + step * (x, y)`.
struct ShiftEquations
{
    Mat_<ShiftEquation> values;
    float step, origin;

    Vec2f pixelOf(Point at) const { return Vec2f(Point2f(at) * step) + Vec2f::all(origin); }
};

class MotionModel
{
public:
    /// `kind` is a FlowTracker::Motion, and `pixelAspect` a pixel's width over its height.
    MotionModel(int kind, Size frameSize, double pixelAspect = 1);

    /// Starts anew from an affine flow, or from the rigid one that is nearest to it.
    void setTo(const AffineFlow& flow);

    /// The second difference that is expected of the spline's knots, in pixels. The smaller, the stiffer it
    /// is.
    void setUsualBend(double bend) { usualBend = bend; }
    /// The root mean square of those that it has.
    double meanBend() const;

    /// Takes the step that satisfies the equations best. Returns its mean length in pixels.
    double improve(const ShiftEquations& equations);

    Vec2f flowAt(const Vec2f& pixel) const;
    /// The flow of the frames' level with this number, in its own pixels.
    Mat2f flowOnLevel(int level, Size size, const BufferPool& pool) const;
    /// The shift in the reference that changes a flow by this much.
    Vec2f inReference(const Vec2f& change) const { return inverse * change; }

private:
    double improveMap(const ShiftEquations& equations);
    double improveSpline(const ShiftEquations& equations);
    void setMap(const Matx33d& next);

    int kind;
    Size size;
    double aspect;
    double usualBend = 1;
    Matx33d map = Matx33d::eye();
    Matx22f inverse = Matx22f::eye();
    /// The spline's coefficients. It is empty unless the model is smooth. Copies of the model share it, so it
    /// is replaced and never changed.
    Mat2d knots;
};

} // namespace cv::flowfields
