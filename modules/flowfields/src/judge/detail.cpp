// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "detail.hpp"

#include "../common/field.hpp"
#include "../common/parallel.hpp"
#include "../refine/visibility.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// Flows below the first length stand still, and those above the second move, in pixels.
constexpr float kStill = 0.3f, kMoving = 1.f;
/// Colour errors below the first explain a pixel, and those above the second refute its flow, in units of
/// Lab.
constexpr float kPlausible = 3.f, kRefuted = 15.f;
/// A wrong flow takes some pixels of a letter to another letter. Those within this distance follow the rest.
constexpr int kReach = 3;

} // namespace

void restoreStillDetail(const Mat3w& first, const Mat3w& second, const Mat2f& finest, Mat2f& flow)
{
    const LabSampler firstColours(first), secondColours(second);
    Mat1b isStill(flow.size(), 0), isRefuted(flow.size(), 0);
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
            if (const Vec2f& fine = finest(y, x), &judged = flow(y, x);
                fine.dot(fine) < kStill * kStill && judged.dot(judged) > kMoving * kMoving &&
                colourError(firstColours, secondColours, {x, y}, {}) < kPlausible)
            {
                isStill(y, x) = 255;
                isRefuted(y, x) =
                    colourError(firstColours, secondColours, {x, y}, judged) > kRefuted ? 255 : 0;
            }
    });
    dilate(isRefuted, isRefuted, Mat(), Point(-1, -1), kReach);
    finest.copyTo(flow, isStill & isRefuted);
}

} // namespace cv::flowfields
