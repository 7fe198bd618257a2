// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "dominant_motion.hpp"

#include <algorithm>

namespace cv::flowfields {
namespace {

/// So many cells tell enough.
constexpr double kMostSamples = 2000;
constexpr float kLeastRise = 30;
/// In the level's pixels.
constexpr double kMostStill = 0.15, kMostDisagreement = 0.5;

float medianOf(std::vector<float> values)
{
    const auto middle = values.begin() + static_cast<ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

} // namespace

DominantMotion dominantMotionOf(const CellPlanes& field)
{
    const Size cells = field.size();
    const int step = cvCeil(std::sqrt(cells.area() / kMostSamples));
    std::vector<Point2f> positions;
    std::vector<float> u, v;
    for (int y = 0; y < cells.height; y += step)
        for (int x = 0; x < cells.width; x += step)
            if (std::min(field.row(y, kRiseAlongX)[x], field.row(y, kRiseAlongY)[x]) >
                std::max(field.row(y, kMatchCost)[x] / 2, kLeastRise))
            {
                positions.emplace_back(Point2d(1. * x / cells.width, 1. * y / cells.height));
                u.push_back(field.row(y, kFlowU)[x]);
                v.push_back(field.row(y, kFlowV)[x]);
            }
    if (positions.empty())
        return {};

    DominantMotion motion{{medianOf(u), medianOf(v)}};
    std::vector<Point2f> agreeing;
    int still = 0;
    for (size_t i = 0; i < positions.size(); ++i)
    {
        const Point2f own(u[i], v[i]);
        still += norm(own) < kMostStill;
        if (norm(own - motion.flow) < kMostDisagreement + 0.2 * norm(motion.flow))
            agreeing.push_back(positions[i]);
    }
    const auto count = static_cast<float>(positions.size());
    motion.distinctShare = count / static_cast<float>(gridSize(cells, step).area());
    motion.stillShare = static_cast<float>(still) / count;
    motion.agreeingShare = static_cast<float>(agreeing.size()) / count;
    Scalar centre, deviation;
    if (!agreeing.empty())
        meanStdDev(agreeing, centre, deviation);
    motion.spread = static_cast<float>(std::sqrt(12.) * std::max(deviation[0], deviation[1]));
    return motion;
}

} // namespace cv::flowfields
