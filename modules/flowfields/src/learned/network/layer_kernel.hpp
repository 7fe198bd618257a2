// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The network computes in fixed point, which is half as much work as floats, and the same on every processor.
// Each 32-bit value holds two channels of 16 bits, the even one in its low half. Rows are padded as those of
// a PlaneStack are.
#pragma once

namespace cv::flowfields {

/// Activations count 1 / 2^kActivationBits, and weights 1 / 2^kWeightBits.
constexpr int kActivationBits = 9, kWeightBits = 12;
/// The number of a layer's outputs is a multiple of this.
constexpr int kOutputGroup = 8;

/// One row of a convolution.
struct LayerRow
{
    /// For each tap, the row of two input channels that it reads.
    const int* const* inputs;
    int taps;
    /// For each output channel, two weights for each tap, and a bias in the unit of their products.
    const int *weights, *biases;
    int outputs;
    /// Null, or rows that are added to the outputs and lie as those do.
    const int* addend;
    int* out;
    int planeStride;
    /// Results are raised to this: 0 makes a rectifier.
    int floor;
};

using LayerKernel = void(const LayerRow& row, int count);

/// Two rows of measurements as two channels: sign(x) log2(1 + gain |x|) / 2. The logarithm is exact at the
/// powers of two, and linear between them.
using ClueKernel = void(const float* first, float firstGain, const float* second, float secondGain, int count,
                        int* out);

/// Two channels of scores z as positive numbers g = 2^(3 z / sqrt(1 + z^2 / 25)), or with `asChance` as
/// g / (1 + g).
using OddsKernel = void(const int* scores, bool asChance, int count, float* first, float* second);

} // namespace cv::flowfields
