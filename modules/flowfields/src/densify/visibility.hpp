#pragma once

#include "lab_sampler.hpp"

namespace cv::flowfields {

/// For each pixel, the distance in Lab between its colour and that at its target.
Mat1f colourErrors(const LabSampler& first, const LabSampler& second, const Mat2f& flow);

/// 255 where a pixel is seen in the second frame. It is not if it leaves the frame, or if a pixel of another
/// surface lands on the same spot with a lower colour error.
Mat1b visiblePixels(const Mat2f& flow, const Mat1f& errors);

} // namespace cv::flowfields
