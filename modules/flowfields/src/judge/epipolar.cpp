// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "epipolar.hpp"

#include "../common/opencv_geometry.hpp"

namespace cv::flowfields {
namespace {

constexpr int kLeastForLines = 30, kMostForTrials = 600, kMostForPolish = 4000, kLineTrials = 300,
              kPolishRounds = 10;
/// Distances from a line, in pixels: of a trial's inliers, and at which the polish weighs a match by a
/// quarter.
constexpr double kTrialDistance = 0.5, kPolishDistance = 0.3;

/// Moves the points' mean to the origin, and makes their mean distance from it about 1.
Matx33d normalisationOf(const std::vector<Point2f>& points)
{
    Scalar centre, deviation;
    meanStdDev(points, centre, deviation);
    const double scale = 1 / (norm(deviation) + 1);
    return {scale, 0, -scale * centre[0], 0, scale, -scale * centre[1], 0, 0, 1};
}

/// The eight-point algorithm, reweighted so that it measures pixels and ignores what moves by itself.
/// cv::findFundamentalMat's RANSAC returns the fit of seven matches alone.
Matx33d polished(Matx33d fundamental, const Matches& matches)
{
    const Matx33d first = normalisationOf(matches.from), second = normalisationOf(matches.to);
    for (int round = 0; round < kPolishRounds; ++round)
    {
        Matx<double, 9, 9> normal, vectors;
        for (int i = 0; i < matches.size(); ++i)
        {
            const Vec3d source(matches.from[i].x, matches.from[i].y, 1),
                target(matches.to[i].x, matches.to[i].y, 1);
            const Vec3d line = fundamental * source;
            const double miss = line.dot(target) / kPolishDistance,
                         squared = line[0] * line[0] + line[1] * line[1];
            const double spread = squared + miss * miss;
            const Matx<double, 9, 1> row =
                ((second * Matx31d(target)) * (first * Matx31d(source)).t()).reshape<9, 1>();
            if (spread > 0)
                normal += row * (row.t() * (squared / (spread * spread)));
        }
        Vec<double, 9> values;
        eigen(normal, values, vectors);
        Matx33d left, right;
        Vec3d singular;
        SVD::compute(vectors.row(8).reshape<3, 3>(), singular, left, right);
        fundamental = second.t() * left * Matx33d::diag({singular[0], singular[1], 0}) * right * first;
    }
    return fundamental;
}

} // namespace

EpipolarGeometry::EpipolarGeometry(const Matches& matches)
{
    if (matches.size() < kLeastForLines)
        return;
    const Matches some = matches.atMost(kMostForTrials);
    // It draws its samples from a generator with a fixed seed.
    const Mat found = findFundamentalMat(some.from, some.to, FM_RANSAC, kTrialDistance, 0.9999, kLineTrials);
    if (found.size() != Size(3, 3) || !checkRange(found))
        return;
    if (const Matx33d fitted = polished(found, matches.atMost(kMostForPolish)); checkRange(fitted))
        fundamental = fitted;
}

} // namespace cv::flowfields
