// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

/// The pixels of a LabImage.
struct LabPixels
{
    const uint16_t* origin;
    ptrdiff_t rowStride;
    int width, height;
    /// Whether they are a spline's coefficients. Those have a sign, and are divided by kSplineGain to fit.
    bool isSpline;
};

constexpr float kSplineGain = 2;

/// The parameter of Keys' cubic kernel. It is a little sharper than Catmull-Rom, so that a warped frame is
/// not blurrier than the other.
constexpr float kCubicSharpness = -0.65f;
/// The vertical weights are rounded to 1 / kCubicOne.
constexpr int kCubicOne = 1 << 14;

/// Samples the image at (i * step + u[i], y + v[i]) by cubic convolution or as a spline, and writes L, a and
/// b into three rows that lie `planeStride` apart. Positions beyond the image move to its border. All rows
/// are padded as those of a PlaneStack are.
using WarpKernel = void(const LabPixels& image, int y, int step, const float* u, const float* v, int count,
                        float* out, ptrdiff_t planeStride);

} // namespace cv::flowfields
