// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/buffers.hpp"
#include "../common/dispatch.hpp"
#include "warp_kernel.hpp"

namespace cv::flowfields {

/// A Lab image in the form that the kernels read: each pixel has L, a, b and 0, the border is replicated, and
/// rows are padded for whole vectors. Copies share the pixels.
class LabImage
{
public:
    /// As far as a lean descriptor reaches.
    static constexpr int kBorder = 4;

    LabImage() = default;
    explicit LabImage(const Mat3w& lab);
    /// Converts an 8-bit grey or BGR frame, or one of DeepFrames.
    LabImage(const Mat& frame, BufferPool& pool);

    /// The coefficients of the cubic B-spline through the pixels, which only the warp kernel reads. Cubic
    /// convolution misjudges a shift near a whole pixel by up to a quarter, and the spline by under 1 %.
    LabImage asSpline(BufferPool& pool) const;

    /// Without the border and the fourth value.
    Mat3w compact() const;

    Size size() const { return imageSize; }
    const Vec4w* row(int y) const { return padded[y + kBorder] + kBorder; }
    LabPixels pixels() const
    {
        return {row(0)->val, static_cast<ptrdiff_t>(padded.step1()), imageSize.width, imageSize.height,
                isSpline};
    }

private:
    template <typename FillRow>
    void fill(BufferPool& pool, const FillRow& fillRow);

    Size imageSize;
    Mat4w padded;
    bool isSpline = false;
};

KernelVersions<WarpKernel> warpVersions();

} // namespace cv::flowfields
