// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "spline.hpp"

namespace cv::flowfields {
namespace {

/// The 4 x 4 knots that reach a pixel.
struct Support
{
    Support(Size knots, const Vec2f& pixel)
    {
        for (const int axis : {0, 1})
        {
            const double place = pixel[axis] / kKnotSpacing;
            first[axis] = std::clamp(cvFloor(place), 0, (axis ? knots.height : knots.width) - 4);
            const double t = place - first[axis], s = 1 - t;
            weights[axis] = Vec4d(s * s * s, 4 + t * t * (3 * t - 6), 4 + s * s * (3 * s - 6), t * t * t) / 6;
        }
    }

    Point knot(int i) const { return {first[0] + i % 4, first[1] + i / 4}; }
    double weight(int i) const { return weights[0][i % 4] * weights[1][i / 4]; }

    int first[2];
    Vec4d weights[2];
};

/// The normal equations of the knots. A knot is coupled with the 7 x 7 around it.
class KnotEquations
{
public:
    explicit KnotEquations(Size size_) : size(size_), couplings(static_cast<size_t>(size.area()) * kAround) {}

    /// Adds `matrix` times the square of a weighted sum of knots to what is minimised.
    template <typename Sum>
    void add(const Sum& sum, int terms, const Vec3d& matrix)
    {
        for (int i = 0; i < terms; ++i)
        {
            const Point own = sum.knot(i);
            const Vec3d weighted = matrix * sum.weight(i);
            for (int j = 0; j < terms; ++j)
                couplings[indexOf(own, sum.knot(j))] += weighted * sum.weight(j);
        }
    }

    Mat2d times(const Mat2d& knots) const
    {
        Mat2d result(size, Vec2d());
        for (Point own; own.y < size.height; ++own.y)
            for (own.x = 0; own.x < size.width; ++own.x)
                for (int y = std::max(own.y - 3, 0); y < std::min(own.y + 4, size.height); ++y)
                    for (int x = std::max(own.x - 3, 0); x < std::min(own.x + 4, size.width); ++x)
                    {
                        const Vec3d& a = couplings[indexOf(own, {x, y})];
                        result(own) += Matx22d(a[0], a[1], a[1], a[2]) * knots(y, x);
                    }
        return result;
    }

    /// By conjugate gradients, scaled by the diagonal.
    Mat2d solved(Mat2d residual) const
    {
        Mat2d scales(size), solution(size, Vec2d()), direction(size, Vec2d());
        scales.forEach([&](Vec2d& scale, const int* at) {
            const Vec3d& own = couplings[indexOf({at[1], at[0]}, {at[1], at[0]})];
            scale = {1 / own[0], 1 / own[2]};
        });
        for (double first = 0, last = 1, rounds = 0; rounds < 100; ++rounds)
        {
            const Mat2d scaled = residual.mul(scales);
            const double now = residual.dot(scaled);
            first = std::max(first, now);
            if (!(now > 1e-7 * first))
                break;
            direction = scaled + direction * (now / last);
            const Mat2d change = times(direction);
            const double length = (last = now) / direction.dot(change);
            solution += direction * length;
            residual -= change * length;
        }
        return solution;
    }

private:
    static constexpr int kAround = 49;

    size_t indexOf(Point own, Point other) const
    {
        return (static_cast<size_t>(own.y) * size.width + own.x) * kAround +
               static_cast<size_t>((other.y - own.y + 3) * 7 + other.x - own.x + 3);
    }

    Size size;
    std::vector<Vec3d> couplings;
};

/// A second difference of the knots, along one step and then along another.
struct Bend
{
    Point knot(int i) const { return corner + one * (i % 2) + other * (i / 2); }
    double weight(int i) const { return i % 3 == 0 ? 1 : -1; }

    Point corner, one, other;
};

} // namespace

Size knotsOver(Size frame)
{
    return {divUp(frame.width, kKnotSpacing) + 3, divUp(frame.height, kKnotSpacing) + 3};
}

Vec2d splineAt(const Mat2d& knots, const Vec2f& pixel)
{
    const Support support(knots.size(), pixel);
    Vec2d sum;
    for (int i = 0; i < 16; ++i)
        sum += knots(support.knot(i)) * support.weight(i);
    return sum;
}

Mat2d splineStep(const Mat2d& knots, const ShiftEquations& equations, double usualBend)
{
    const Size size = knots.size();
    KnotEquations normal(size);
    for (Point at; at.y < size.height; ++at.y)
        for (at.x = 0; at.x < size.width; ++at.x)
            for (const Bend& bend :
                 {Bend{at, {1, 0}, {1, 0}}, Bend{at, {0, 1}, {0, 1}}, Bend{at, {1, 0}, {0, 1}}})
                if (Rect({}, size).contains(bend.knot(3)))
                    normal.add(bend, 4,
                               Vec3d(1, 0, 1) * ((bend.one == bend.other ? 1 : 2) / (usualBend * usualBend)));
    Mat2d sums = -normal.times(knots);
    for (Point at; at.y < equations.values.rows; ++at.y)
        for (at.x = 0; at.x < equations.values.cols; ++at.x)
        {
            const ShiftEquation& e = equations.values(at);
            const Support support(size, equations.pixelOf(at));
            // The small addition keeps what the frames leave open as it is.
            normal.add(support, 16, Vec3d(e[0] + 1e-5, e[1], e[2] + 1e-5));
            for (int i = 0; i < 16; ++i)
                sums(support.knot(i)) += Vec2d(e[3], e[4]) * support.weight(i);
        }
    return normal.solved(sums);
}

void preventFolds(Mat2d& knots)
{
    constexpr double kAimedAt = 0.42 * kKnotSpacing, kAllowed = 0.47 * kKnotSpacing;
    for (int round = 0; round < 50; ++round)
    {
        bool isSafe = true;
        for (Point at; at.y < knots.rows; ++at.y)
            for (at.x = 0; at.x < knots.cols; ++at.x)
                for (const Point next : {at + Point(1, 0), at + Point(0, 1)})
                    for (int axis = 0; axis < 2 && next.x < knots.cols && next.y < knots.rows; ++axis)
                        if (const double step = knots(next)[axis] - knots(at)[axis];
                            std::abs(step) > kAllowed)
                        {
                            const double excess = step - std::copysign(kAimedAt, step);
                            knots(at)[axis] += excess / 2;
                            knots(next)[axis] -= excess / 2;
                            isSafe = false;
                        }
        if (isSafe)
            return;
    }
    knots *= 0.8;
    preventFolds(knots);
}

} // namespace cv::flowfields
