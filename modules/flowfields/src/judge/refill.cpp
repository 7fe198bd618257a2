// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "refill.hpp"

#include "../common/parallel.hpp"
#include "../interpolate/geodesic.hpp"
#include "clues.hpp"

namespace cv::flowfields {
namespace {

/// From this chance on, a cell gives a match.
constexpr float kTrusted = 0.5f;
/// A pixel keeps its flow from the first chance on, and is wholly interpolated below the second.
constexpr float kKept = 0.6f, kDoubted = 0.2f;
/// A smaller share of the cells does not tell the flow of the rest.
constexpr double kLeastTrustedShare = 0.02;

} // namespace

void refillDoubtfulFlow(const Mat3w& first, const Mat1f& edgeMap, const Mat1f& chance, Mat2f& flow)
{
    Matches trusted;
    for (int y = kJudgeCell / 2; y < flow.rows; y += kJudgeCell)
        for (int x = kJudgeCell / 2; x < flow.cols; x += kJudgeCell)
            if (const Point2f pixel = Point(x, y);
                chance(y, x) >= kTrusted && staysInFrame({x, y}, flow(y, x), flow.size()))
                trusted.add(pixel, pixel + Point2f(flow(y, x)));
    if (trusted.size() < kLeastTrustedShare * gridSize(flow.size(), kJudgeCell).area())
        return;
    const Mat2f filled = interpolateGeodesically(first, edgeMap, trusted, kGeodesic, chance < kKept);
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
            flow(y, x) += (filled(y, x) - flow(y, x)) *
                          std::clamp((kKept - chance(y, x)) / (kKept - kDoubted), 0.f, 1.f);
    });
}

} // namespace cv::flowfields
