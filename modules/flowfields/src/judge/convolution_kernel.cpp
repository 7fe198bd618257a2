// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "convolution_kernel.simd.hpp"

#include "scores.hpp"

namespace cv::flowfields {
namespace {

void convolveReference(const ConvolutionRow& row, int count)
{
    for (int j = 0; j < kConvolutionBlock; ++j)
        for (int x = 0; x < count; ++x)
        {
            float sum = row.biases[j];
            for (int t = 0; t < row.taps; ++t)
                sum += row.inputs[t][x] * row.weights[t * kConvolutionBlock + j];
            row.outputs[j][x] = sum;
        }
}

} // namespace

FLOWFIELDS_DEFINE_VERSIONS(ConvolutionKernel, convolve)

} // namespace cv::flowfields
