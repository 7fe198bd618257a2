// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "still_world.hpp"

#include "../interpolate/geodesic.hpp"

#include <utility>

namespace cv::flowfields {
namespace {

constexpr int kAgreedCell = 8;
/// Two levels agree within this many pixels of the coarser one.
constexpr float kAgreement = 0.6f;
/// A match is on its line within this many pixels, plus that share of its length.
constexpr float kOnLine = 0.5f, kOnLineShare = 0.015f;

} // namespace

Matches agreedMatches(const Candidates& candidates)
{
    Matches agreed;
    Mat1b taken(gridSize(candidates.first.size(), kAgreedCell), uchar(0));
    for (int level = 0; level + 1 < kLevels; ++level)
        for (const Point source : candidates.matches[level].from)
        {
            const Point2f own = candidates.flows[level](source), next = candidates.flows[level + 1](source);
            if (norm(own - next) < kAgreement * static_cast<float>(2 << level) &&
                !std::exchange(taken(source.y / kAgreedCell, source.x / kAgreedCell), 1))
                agreed.add(source, Point2f(source) + (level == 0 ? (own + next) / 2 : own));
        }
    return agreed;
}

Mat2f flowOfStillWorld(const Mat3w& shrunk, int factor, const Matches& matches, const EpipolarGeometry& lines)
{
    Matches still;
    for (int i = 0; i < matches.size(); ++i)
        if (lines.distanceOf(matches.from[i], matches.to[i]) < kOnLine + kOnLineShare * norm(matches.flow(i)))
            still.add(matches.from[i] / factor, matches.to[i] / factor);
    return interpolateGeodesically(shrunk, {}, still, kGeodesic);
}

} // namespace cv::flowfields
