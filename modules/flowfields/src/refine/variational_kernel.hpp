// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <cstddef>

namespace cv::flowfields {

/// The data term of a row of pixels, linearised around the current flow. The energy of a change d of the flow
/// is d' A d + 2 b' d.
struct DataTermRow
{
    float *a11, *a12, *a22, *b1, *b2;
};

/// A row of three-channel planes, which have a border of one pixel.
struct WarpedRow
{
    /// The mean of the first frame and the warped second, and the second less the first.
    const float *mean, *difference;
    ptrdiff_t rowStride, channelStride;
    /// From 0 to 1: how far the second frame shows this pixel.
    const float* visibility;
};

struct DataTermWeights
{
    float colour, gradient;
    /// Each constraint is divided by its squared gradient plus this, so that it measures pixels.
    float noiseSquared;
    /// Misses below this, in pixels squared, count quadratically and larger ones linearly.
    float softnessSquared;
    /// Misses beyond the inverse of this, in pixels squared, count ever less. 0 keeps the penalty linear.
    float falloff;
};

using DataTermKernel = void(const WarpedRow& row, const DataTermWeights& weights, int count,
                            const DataTermRow& out);

/// The pixels of one colour of the chessboard in one row, with their equations
///   u = (c1 - a12 v + sum of weight * neighbour's u) * inverse1,  and likewise for v.
struct RelaxationRow
{
    float *u, *v;
    /// The flow of the left neighbours. The right ones follow one element later.
    const float *besideU, *besideV;
    /// From a pixel to the one below it, in all arrays.
    ptrdiff_t rowStride;
    /// The weights of the links to the left, to the right and downwards.
    const float *left, *right, *down;
    const float *a12, *c1, *c2, *inverse1, *inverse2;
};

/// One step of successive over-relaxation.
using RelaxationKernel = void(const RelaxationRow& row, float overRelaxation, int count);

} // namespace cv::flowfields
