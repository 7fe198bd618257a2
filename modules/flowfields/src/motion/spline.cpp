// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "../common/parallel.hpp"
#include "spline.hpp"

namespace cv::flowfields {
namespace {

/// The four knots along one axis that reach a position.
struct Support
{
    Support(int knots, double position)
    {
        const double place = position / kKnotSpacing;
        first = std::clamp(cvFloor(place), 0, knots - 4);
        const double t = place - first, s = 1 - t;
        weights = Vec4d(s * s * s, 4 + t * t * (3 * t - 6), 4 + s * s * (3 * s - 6), t * t * t) / 6;
    }

    /// The spline's value, from knots that lie `stride` apart.
    Vec2d of(const Vec2d* knots, ptrdiff_t stride = 1) const
    {
        Vec2d sum;
        for (int i = 0; i < 4; ++i)
            sum += knots[(first + i) * stride] * weights[i];
        return sum;
    }

    int first;
    Vec4d weights;
};

/// Those of `count` positions that lie `step` apart.
std::vector<Support> supportsOf(int knots, int count, double origin, double step)
{
    std::vector<Support> supports;
    supports.reserve(count);
    for (int i = 0; i < count; ++i)
        supports.emplace_back(knots, origin + step * i);
    return supports;
}

/// A second difference of the knots, along one step and then along another.
struct Bend
{
    Point knot(int i) const { return corner + one * (i % 2) + other * (i / 2); }
    static double weight(int i) { return i % 3 == 0 ? 1 : -1; }

    Point corner, one, other;
};

/// The normal equations of the knots. A knot is coupled with the 7 x 7 around it.
class KnotEquations
{
public:
    explicit KnotEquations(Size size_) : size(size_), couplings(static_cast<size_t>(size.area()) * kAround) {}

    /// Adds `weight` times the square of a bend to what is minimised.
    void add(const Bend& bend, double weight)
    {
        for (int i = 0; i < 4; ++i)
            for (int j = 0; j < 4; ++j)
                couplings[indexOf(bend.knot(i), bend.knot(j))] +=
                    Vec3d(1, 0, 1) * (weight * Bend::weight(i) * Bend::weight(j));
    }

    /// Adds a row of equations, and their right sides to `sums`. The spline is separable, so they are summed
    /// along x first.
    void add(const ShiftEquation* row, const std::vector<Support>& alongX, const Support& alongY, Mat2d& sums)
    {
        Mat3d matrices(size.width, 7, Vec3d());
        std::vector<Vec2d> sides(size.width);
        for (const Support& support : alongX)
        {
            const ShiftEquation& e = *row++;
            for (int i = 0; i < 4; ++i)
            {
                // The small addition keeps what the frames leave open as it is.
                const Vec3d matrix = Vec3d(e[0] + 1e-5, e[1], e[2] + 1e-5) * support.weights[i];
                sides[support.first + i] += Vec2d(e[3], e[4]) * support.weights[i];
                for (int j = 0; j < 4; ++j)
                    matrices(support.first + i, j - i + 3) += matrix * support.weights[j];
            }
        }
        for (int i = 0; i < 4; ++i)
            for (Point own(0, alongY.first + i); own.x < size.width; ++own.x)
            {
                sums(own) += sides[own.x] * alongY.weights[i];
                for (int j = 0; j < 4; ++j)
                    for (int k = 0; k < 7; ++k)
                        couplings[indexOf(own, {own.x + k - 3, alongY.first + j})] +=
                            matrices(own.x, k) * (alongY.weights[i] * alongY.weights[j]);
            }
    }

    Mat2d times(const Mat2d& knots) const
    {
        Mat2d result(size);
        parallelForRows(size, kAround, [&](Range rows) {
            for (Point own(0, rows.start); own.y < rows.end; ++own.y)
                for (own.x = 0; own.x < size.width; ++own.x)
                {
                    Vec2d sum;
                    for (int y = std::max(own.y - 3, 0); y < std::min(own.y + 4, size.height); ++y)
                        for (int x = std::max(own.x - 3, 0); x < std::min(own.x + 4, size.width); ++x)
                        {
                            const Vec3d& a = couplings[indexOf(own, {x, y})];
                            sum += Matx22d(a[0], a[1], a[1], a[2]) * knots(y, x);
                        }
                    result(own) = sum;
                }
        });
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
            if (!(now > 1e-5 * first))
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

} // namespace

Size knotsOver(Size frame)
{
    return {divUp(frame.width, kKnotSpacing) + 3, divUp(frame.height, kKnotSpacing) + 3};
}

Vec2d splineAt(const Mat2d& knots, const Vec2f& pixel)
{
    const Support alongX(knots.cols, pixel[0]), alongY(knots.rows, pixel[1]);
    Vec2d sum;
    for (int i = 0; i < 4; ++i)
        sum += alongX.of(knots[alongY.first + i]) * alongY.weights[i];
    return sum;
}

void sampleSpline(const Mat2d& knots, int step, Mat2f& shifts)
{
    const std::vector<Support> alongX = supportsOf(knots.cols, shifts.cols, 0, step);
    parallelForRows(shifts.size(), 2, [&](Range rows) {
        std::vector<Vec2d> ofRow(knots.cols);
        for (int y = rows.start; y < rows.end; ++y)
        {
            const Support alongY(knots.rows, y * step);
            for (int x = 0; x < knots.cols; ++x)
                ofRow[x] = alongY.of(knots[0] + x, knots.cols);
            std::transform(alongX.begin(), alongX.end(), shifts[y],
                           [&](const Support& support) { return support.of(ofRow.data()); });
        }
    });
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
                    normal.add(bend, (bend.one == bend.other ? 1 : 2) / (usualBend * usualBend));
    Mat2d sums = -normal.times(knots);
    const std::vector<Support> alongX =
        supportsOf(size.width, equations.values.cols, equations.origin, equations.step);
    for (int y = 0; y < equations.values.rows; ++y)
        normal.add(equations.values[y], alongX, {size.height, equations.pixelOf({0, y})[1]}, sums);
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
