// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "motion_model.hpp"

#include "../common/pixel_maps.hpp"
#include "spline.hpp"

#include <utility>

namespace cv::flowfields {

MotionModel::MotionModel(int kind_, Size frameSize, double pixelAspect)
    : kind(kind_), size(frameSize), aspect(pixelAspect)
{
    if (kind == optflow::FlowTracker::MOTION_SMOOTH)
        knots = Mat2d(knotsOver(size), Vec2d());
}

void MotionModel::setMap(const Matx33d& next)
{
    // A map that mirrors the image, or shrinks it to nothing, is no motion.
    if (!(determinant(next) > 1e-3) || !checkRange(next))
        return;
    map = next;
    if (kind == optflow::FlowTracker::MOTION_RIGID)
    {
        const double angle = std::atan2(map(1, 0) / aspect - map(0, 1) * aspect, map(0, 0) + map(1, 1)),
                     c = std::cos(angle), s = std::sin(angle);
        const Vec3d centre(size.width / 2., size.height / 2., 1), target = map * centre;
        map = {c, -s / aspect, 0, s * aspect, c, 0, 0, 0, 1};
        const Vec3d shift = target - map * centre;
        map(0, 2) = shift[0];
        map(1, 2) = shift[1];
    }
    inverse = map.get_minor<2, 2>(0, 0).inv();
}

void MotionModel::setTo(const AffineFlow& flow)
{
    setMap(Matx33d::eye() + Matx32d::eye() * Matx23d(flow));
    knots = Mat2d(knots.size(), Vec2d());
}

double MotionModel::improve(const ShiftEquations& equations)
{
    return knots.empty() ? improveMap(equations) : improveSpline(equations);
}

double MotionModel::improveMap(const ShiftEquations& equations)
{
    // Places count from the centre, in halves of the frame, so that all unknowns are in pixels.
    const double scale = 2. / std::max(size.width, size.height);
    const Matx33d centred(scale, 0, -scale * size.width / 2, 0, scale, -scale * size.height / 2, 0, 0, 1);
    // What the frames leave open, as along stripes, stays as it is.
    Matx66d normal = Matx66d::eye() * 1e-2;
    Vec6d sums;
    for (Point at; at.y < equations.values.rows; ++at.y)
        for (at.x = 0; at.x < equations.values.cols; ++at.x)
        {
            const ShiftEquation& e = equations.values(at);
            const Vec2f pixel = equations.pixelOf(at);
            const Vec3d place = centred * Vec3d(pixel[0], pixel[1], 1);
            for (int i = 0; i < 6; ++i)
            {
                sums[i] += e[3 + i / 3] * place[i % 3];
                for (int j = 0; j < 6; ++j)
                    normal(i, j) += e[i / 3 + j / 3] * place[i % 3] * place[j % 3];
            }
        }
    // A rotation, and the shifts along x and y.
    const Matx<double, 6, 3> rigid({0, 0, 0, -1 / aspect, 0, 0, 0, 1, 0, aspect, 0, 0, 0, 0, 0, 0, 0, 1});
    const Vec6d step = kind == optflow::FlowTracker::MOTION_RIGID
                           ? rigid * (rigid.t() * normal * rigid).solve(rigid.t() * sums, DECOMP_CHOLESKY)
                           : normal.solve(sums, DECOMP_CHOLESKY);
    setMap(map * (Matx33d::eye() + Matx32d::eye() * Matx23d(step.val) * centred));
    return norm(step);
}

double MotionModel::improveSpline(const ShiftEquations& equations)
{
    const Mat2d before = std::exchange(knots, knots.clone());
    knots += splineStep(knots, equations, usualBend);
    preventFolds(knots);
    return norm(knots, before) / std::sqrt(knots.total());
}

double MotionModel::meanBend() const
{
    Mat bends;
    Laplacian(knots, bends, CV_64F);
    const Mat inner = bends(Rect(1, 1, knots.cols - 2, knots.rows - 2));
    return norm(inner) / std::sqrt(2. * inner.size().area());
}

Vec2f MotionModel::flowAt(const Vec2f& pixel) const
{
    const Vec2d own = Vec2d(pixel) + (knots.empty() ? Vec2d() : splineAt(knots, pixel));
    return map.get_minor<2, 3>(0, 0) * Vec3d(own[0], own[1], 1) - Vec2d(pixel);
}

Mat2f MotionModel::flowOnLevel(int level, Size levelSize, const BufferPool& pool) const
{
    Mat2f flow = pool.take<Vec2f>(levelSize);
    if (!knots.empty())
        sampleSpline(knots, 1 << level, flow);
    const double factor = 1 << level;
    const Matx23d affine = map.get_minor<2, 3>(0, 0);
    forEachPixel(levelSize, [&, isBent = !knots.empty()](Point at) {
        const Vec2d pixel = Vec2d(at.x, at.y) * factor, own = pixel + (isBent ? Vec2d(flow(at)) : Vec2d());
        flow(at) = (affine * Vec3d(own[0], own[1], 1) - pixel) * (1 / factor);
    });
    return flow;
}

} // namespace cv::flowfields
