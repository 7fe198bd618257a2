// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A Gaussian blur of 15-bit values, band by band. cv::GaussianBlur needs the whole image, whose
// histograms would not stay in the cache.
#pragma once

#include "../../common/dispatch.hpp"
#include "blur_kernel.hpp"

#include <opencv2/core.hpp>

#include <functional>

namespace cv::flowfields {

class BandBlur
{
public:
    /// Writes row y of the image, with its channels interleaved.
    using RowSource = std::function<void(int y, ushort* out)>;

    /// The kernel has 2 `reach` + 1 taps, and the border is replicated. Values come out up to 2 `reach` + 3
    /// too low.
    BandBlur(Size imageSize, int channels, float sigma, int reach);

    /// `out` has as many rows as `rows`, and a column for each channel of each pixel.
    void blur(const RowSource& source, Range rows, Mat1w out) const;

private:
    Size size;
    int channels, reach;
    std::vector<ushort> taps;
    BlurKernel* kernel;
};

KernelVersions<BlurKernel> blurRowVersions();

} // namespace cv::flowfields
