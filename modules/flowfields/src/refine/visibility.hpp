// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../frame/lab.hpp"
#include "../frame/lab_sampler.hpp"

namespace cv::flowfields {

/// The distance in Lab between a pixel's colour and that at its target.
inline float colourError(const LabSampler& first, const LabSampler& second, Point pixel, Point2f flow)
{
    const v_float32x4 unit(1.f / kLabUnit, 1.f / kLabUnit, 1.f / kLabUnit, 0);
    const v_float32x4 difference =
        v_mul(v_sub(second.linear(Point2f(pixel) + flow), first.pixel(pixel.x, pixel.y)), unit);
    return std::sqrt(v_reduce_sum(v_mul(difference, difference)));
}

Mat1f colourErrors(const LabSampler& first, const LabSampler& second, const Mat2f& flow);

/// Which pixel of the first frame each pixel of the second shows. A target is the pixel of the second frame
/// that a flow leads to. The pixels of both frames are numbered in scan order.
struct Landings
{
    Landings(const Mat2f& flow, const Mat1f& pixelErrors);

    /// The colour errors, smoothed, since one pixel's colour may agree by chance.
    Mat1f errors;
    /// Each pixel's target, or -1 if it leaves the frame.
    Mat1i targets;
    /// Of the pixels that land on each target, the one with the lowest error, or -1.
    Mat1i owners;
};

/// 255 where a pixel is seen in the second frame. It is not if it leaves the frame, or if a pixel of another
/// surface lands on the same target with a lower colour error.
Mat1b visiblePixels(const Mat2f& flow, const Mat1f& errors);

} // namespace cv::flowfields
