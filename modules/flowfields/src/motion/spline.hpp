// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A cubic B-spline of shifts over a frame, with a knot every kKnotSpacing pixels.
#pragma once

#include "motion_model.hpp"

namespace cv::flowfields {

constexpr int kKnotSpacing = 20;

/// The grid of knots that a frame needs.
Size knotsOver(Size frame);

Vec2d splineAt(const Mat2d& knots, const Vec2f& pixel);

/// Fills `shifts` with the values at every `step`-th pixel of every `step`-th row.
void sampleSpline(const Mat2d& knots, int step, Mat2f& shifts);

/// The change of the knots that satisfies the equations and bends the spline least. Where the equations are
/// weak, as under noise, the spline is therefore stiffer. `usualBend` is the second difference that is
/// expected of the knots, in pixels.
Mat2d splineStep(const Mat2d& knots, const ShiftEquations& equations, double usualBend);

/// Limits how far neighbouring knots differ. Below half of their spacing, p + d(p) cannot fold (Chun and
/// Fessler, 2009).
void preventFolds(Mat2d& knots);

} // namespace cv::flowfields
