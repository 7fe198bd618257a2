// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

namespace cv::flowfields {

/// The kernel computes this many output channels at once.
constexpr int kConvolutionBlock = 8;

/// One row of a block of output channels: out[j][x] = biases[j] + the sum over t of weights[t][j] *
/// inputs[t][x].
struct ConvolutionRow
{
    /// A row for each input channel and offset.
    const float* const* inputs;
    int taps;
    const float *weights, *biases;
    float* const* outputs;
};

using ConvolutionKernel = void(const ConvolutionRow& row, int count);

} // namespace cv::flowfields
