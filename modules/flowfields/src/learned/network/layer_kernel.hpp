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

/// Two rows of a convolution of 3 x 3 with two thirds of the products, by Winograd's minimal filtering along
/// y. From the input's rows d0 to d3 and the filter's rows g0 to g2, the taps come in four groups of
/// `row.taps`:
///
///     m0 = (d0 - d2) 2 g0    m1 = (d1 + d2)(g0 + g1 + g2)    m2 = (d2 - d1)(g0 - g1 + g2)    m3 = (d3 - d1)
///     2 g2
///
/// The upper row is exactly half of m0 + m1 + m2, and the lower one half of m1 - m2 + m3. That lies
/// `rowStride` further in `row.out` and in `row.addend`, and is left out if `rowStride` is 0.
using RowPairKernel = void(const LayerRow& row, int rowStride, int count);

/// Two rows of measurements as two channels: sign(x) log2(1 + gain |x|) / 2. The logarithm is exact at the
/// powers of two, and linear between them.
using CueKernel = void(const float* first, float firstGain, const float* second, float secondGain, int count,
                       int* out);

/// Two channels of scores z as positive numbers g = 2^(3 z / sqrt(1 + z^2 / 25)), or with `asProbability` as
/// g / (1 + g).
using OddsKernel = void(const int* scores, bool asProbability, int count, float* first, float* second);

} // namespace cv::flowfields
