// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../common/floats.hpp"
#include "convolution_kernel.hpp"

namespace cv::flowfields::FLOWFIELDS_ISA {

ConvolutionKernel convolve;

namespace {

template <typename V>
inline void convolveAt(const ConvolutionRow& row, int x)
{
    V sums[kConvolutionBlock];
    for (int j = 0; j < kConvolutionBlock; ++j)
        sums[j] = row.biases[j];
    const float* weights = row.weights;
    for (int t = 0; t < row.taps; ++t, weights += kConvolutionBlock)
    {
        const V input = load<V>(row.inputs[t] + x);
        for (int j = 0; j < kConvolutionBlock; ++j)
            sums[j] = sums[j] + input * weights[j];
    }
    for (int j = 0; j < kConvolutionBlock; ++j)
        store(row.outputs[j] + x, sums[j]);
}

} // namespace

void convolve(const ConvolutionRow& row, int count)
{
    constexpr int kStep = kWidth<Floats>;
    if (count < kStep)
        for (int x = 0; x < count; ++x)
            convolveAt<float>(row, x);
    else
        // The last vector overlaps the one before.
        for (int x = 0; x < count; x += kStep)
            convolveAt<Floats>(row, x + kStep <= count ? x : count - kStep);
}

} // namespace cv::flowfields::FLOWFIELDS_ISA
