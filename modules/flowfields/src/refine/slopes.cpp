// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "slopes.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// Differences are taken over this many pixels to each side.
constexpr int kBaseline = 16;
/// Slopes well below this are mostly noise, and fade out.
constexpr float kNoiseSlope = 0.025f;

/// The smaller of the slopes before and after a pixel along `axis`, or 0 if their signs differ. A step lies
/// on only one side. Near the border the three samples move inwards.
Vec2f slopeAlong(const FlowPlanes& flow, Point pixel, Point axis)
{
    const int length = axis.dot(flow.size()), reach = std::min(kBaseline, (length - 1) / 2);
    if (reach == 0)
        return {};
    const Point centre =
        pixel + axis * (std::clamp(axis.dot(pixel), reach, length - 1 - reach) - axis.dot(pixel));
    const Vec2f before = flowAt(flow, centre) - flowAt(flow, centre - axis * reach),
                after = flowAt(flow, centre + axis * reach) - flowAt(flow, centre);
    const auto smaller = [&](int i) {
        return std::clamp(0.f, std::min(before[i], after[i]), std::max(before[i], after[i]));
    };
    return Vec2f(smaller(0), smaller(1)) / reach;
}

} // namespace

Mat4f flowSlopes(const FlowPlanes& flow)
{
    Mat4f raw(gridSize(flow.size(), kSlopeBlock)), slopes;
    parallelFor(raw.rows, [&](int row) {
        for (int column = 0; column < raw.cols; ++column)
        {
            const Point pixel(std::min(column * kSlopeBlock + kSlopeBlock / 2, flow.size().width - 1),
                              std::min(row * kSlopeBlock + kSlopeBlock / 2, flow.size().height - 1));
            const Vec2f alongX = slopeAlong(flow, pixel, {1, 0}), alongY = slopeAlong(flow, pixel, {0, 1});
            const Vec4f slope(alongX[0], alongX[1], alongY[0], alongY[1]);
            raw(row, column) = slope * (slope.dot(slope) / (slope.dot(slope) + kNoiseSlope * kNoiseSlope));
        }
    });
    medianBlur(raw, slopes, 5);
    return slopes;
}

} // namespace cv::flowfields
