// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "rivals.hpp"

#include "../common/parallel.hpp"
#include "visibility.hpp"

namespace cv::flowfields {
namespace {

/// A surface explains a spot if its colour error there is below this, in units of Lab.
constexpr float kExplained = 1.5f;
/// A pixel looks for a rival flow above this colour error. The rival's must be below that share of it, and
/// that error.
constexpr float kUnexplained = 9.f, kRivalShare = 0.15f, kRivalError = 2.f;

} // namespace

Mat2f unknownFlows(Size size)
{
    Mat2f flows(size);
    parallelFor(size.height, [&](int y) { std::fill_n(flows[y], size.width, Vec2f::all(NAN)); });
    return flows;
}

Mat2f explainingFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow, int border)
{
    const Landings landings(flow, colourErrors(first, second, flow));
    Mat2f flows =
        unknownFlows(flow.size() + Size(2 * border, 2 * border))(Rect(Point(border, border), flow.size()));
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
            if (const int owner = landings.owners(y, x); owner >= 0 && landings.errors(owner) < kExplained)
                flows(y, x) = flow(owner);
    });
    return flows;
}

Mat2f rivalFlows(const LabSampler& first, const LabSampler& second, const Mat2f& flow, const Mat2f& taken,
                 const Field& suggestions)
{
    Mat2f rivals = unknownFlows(flow.size());
    const auto isFree = [&](Point pixel, const Vec2f& shift) {
        return staysInFrame(pixel, shift, flow.size()) &&
               std::isnan(taken(targetPixel(pixel, shift, flow.size()))[0]);
    };
    parallelFor(flow.rows, [&](int y) {
        for (int x = 0; x < flow.cols; ++x)
        {
            const float own = colourError(first, second, {x, y}, flow(y, x));
            // No flow explains a pixel that leaves the frame or goes behind another surface.
            if (own < kUnexplained || !isFree({x, y}, flow(y, x)))
                continue;
            float least = std::min(own * kRivalShare, kRivalError);
            const auto consider = [&](const Vec2f& rival) {
                // A hidden pixel finds a look-alike too, on a spot that belongs to another.
                if (!isFree({x, y}, rival))
                    return;
                if (const float error = colourError(first, second, {x, y}, rival); error < least)
                {
                    least = error;
                    rivals(y, x) = rival;
                }
            };
            consider({});
            if (!suggestions.flow.empty())
                consider(suggestions.flow(suggestions.nearestSample(Point(x, y))));
        }
    });
    return rivals;
}

} // namespace cv::flowfields
