// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/buffers.hpp"
#include "../common/dispatch.hpp"
#include "lab_kernel.hpp"
#include "warp_kernel.hpp"

namespace cv::flowfields {

/// A Lab image in the form that the kernels read: each pixel has L, a, b and 0, the border is replicated, and
/// rows are padded for whole vectors. Copies share the pixels.
class LabImage
{
public:
    /// As far as a compact descriptor reaches.
    static constexpr int kBorder = 4;

    LabImage() = default;
    /// Takes three values of 15 bits as they are.
    explicit LabImage(const Mat3w& values);
    /// Converts the pixels of a Frame.
    LabImage(const Mat& frame, const BufferPool& pool);

    /// The coefficients of the cubic B-spline through the pixels, which only the warp kernel reads. Cubic
    /// convolution misrates a shift near a whole pixel by up to a quarter, and the spline by under 1 %.
    LabImage asSpline(const BufferPool& pool) const;

    /// The pixels without the border. It shares them.
    Mat4w matrix() const { return padded(Rect({kBorder, kBorder}, imageSize)); }

    Size size() const { return imageSize; }
    const Vec4w* row(int y) const { return padded[y + kBorder] + kBorder; }
    LabPixels pixels() const
    {
        return {row(0)->val, static_cast<ptrdiff_t>(padded.step1()), imageSize.width, imageSize.height,
                isSpline};
    }

private:
    template <typename FillRow>
    void fill(const BufferPool& pool, const FillRow& fillRow);

    Size imageSize;
    Mat4w padded;
    bool isSpline = false;
};

KernelVersions<LabKernel> convertToLabVersions();
KernelVersions<WarpKernel> warpVersions();

} // namespace cv::flowfields
