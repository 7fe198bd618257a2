// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "confidence.hpp"

#include "../common/parallel.hpp"
#include "../refine/visibility.hpp"

#include <opencv2/imgproc.hpp>

namespace cv::flowfields {
namespace {

/// A sample that differs from the flow by this much, in pixels, supports it by half.
constexpr float kHalfSupport = 1.f;
/// Support is gathered with this standard deviation, in pixels.
constexpr double kSupportWindow = 5.;
/// A small gap in a matched surface is mostly filled rightly, and a sky is not. So a square of this side adds
/// its support, with this weight.
constexpr int kWideWindow = 61;
constexpr double kWideShare = 0.05;
/// A colour error of this size, in units of Lab, halves the confidence.
constexpr float kHalfError = 6.f;
/// A flow that differs from its own local mean by this much, in pixels, halves it too.
constexpr float kHalfRoughness = 0.2f;
/// What remains without any support, and where a pixel is hidden, so that such pixels are still ranked.
constexpr float kUnsupported = 0.001f, kHidden = 0.02f;

/// From the product of those terms to the probability that a pixel is visible and within 3 px, by a line in
/// the log odds (Platt, 1999). misc/training/confidence/calibrate.py fits it on generated scenes.
float calibrated(float product)
{
    constexpr float kSlope = 0.435f, kOffset = 2.57f;
    const float odds = std::exp(kOffset) * std::pow(product / std::max(1 - product, 1e-6f), kSlope);
    return odds / (1 + odds);
}

Mat1f supportOfSamples(const FlowPlanes& flow, const Field& field, const Mat1b& valid)
{
    Mat1f support(valid.size());
    parallelFor(support.rows, [&](int y) {
        for (int x = 0; x < support.cols; ++x)
        {
            const Vec2f miss = (field.flow(y, x) - flowAt(flow, Point(x, y) * field.step)) / kHalfSupport;
            support(y, x) = valid(y, x) ? 1 / (1 + miss.dot(miss)) : 0;
        }
    });
    GaussianBlur(support, support, Size(), kSupportWindow / field.step);
    Mat1f wide;
    blur(support, wide, Size(1, 1) * (kWideWindow / field.step | 1));
    addWeighted(support, 1 - kWideShare, wide, kWideShare, 0, support);
    return support;
}

/// High at motion boundaries, where the flow is often on the wrong side, and 0 on a plane.
Mat1f roughness(const FlowPlanes& flow)
{
    constexpr double kWindow = 2.;
    Mat1f parts[2], departure;
    for (const int plane : {kFlowU, kFlowV})
    {
        GaussianBlur(planeAsMatrix(flow, plane), parts[plane], Size(), kWindow);
        parts[plane] -= planeAsMatrix(flow, plane);
    }
    magnitude(parts[0], parts[1], departure);
    GaussianBlur(departure, departure, Size(), kWindow);
    return departure;
}

} // namespace

Mat1f flowConfidence(const FramePair& pair, const FlowPlanes& flow, const Field& field, const Mat1b& valid)
{
    const Mat1f support = supportOfSamples(flow, field, valid), rough = roughness(flow);
    Mat1f errors = colourErrors(pair.first.lab(), pair.second.lab(), flow), seen;
    visiblePixels(flow, errors).convertTo(seen, CV_32F, 1. / 255);
    // Rounding the targets to pixels leaves the hidden areas speckled.
    GaussianBlur(seen, seen, Size(), 1.);
    GaussianBlur(errors, errors, Size(), 1.);

    Mat1f confidence(flow.size());
    parallelFor(confidence.rows, [&](int y) {
        for (int x = 0; x < confidence.cols; ++x)
        {
            const float error = errors(y, x) / kHalfError, visibility = seen(y, x) * seen(y, x);
            const float value =
                (kUnsupported + (1 - kUnsupported) * support(field.nearestSample(Point(x, y)))) *
                (kHidden + (1 - kHidden) * visibility * visibility) /
                ((1 + error * error) * (1 + rough(y, x) / kHalfRoughness));
            confidence(y, x) =
                staysInFrame({x, y}, flowAt(flow, {x, y}), flow.size()) ? calibrated(value) : 0.f;
        }
    });
    return confidence;
}

} // namespace cv::flowfields
