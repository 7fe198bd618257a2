// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The steps of the variational refinement, one row at a time. Rows are padded as those of a PlaneStack are.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cv::flowfields {

/// The data term of a row of pixels, linearised around the current flow. The energy of a change d of the flow
/// is d' A d + 2 b' d.
struct DataTermRow
{
    float *a11, *a12, *a22, *b1, *b2;
};

/// The chroma channels are noisier than lightness, and count this much.
constexpr float kChromaShare = 0.6f;

/// Writes six planes from a row of a LabImage and the three planes of the warped second frame: the mean of
/// the two, and the second less the first, in units of Lab.
using CompareKernel = void(const uint16_t* first, const float* warped, ptrdiff_t planeStride, int count,
                           float* out);

/// Three rows that a CompareKernel has written, with a border of one pixel.
struct WarpedRow
{
    const float *above, *row, *below;
    ptrdiff_t planeStride;
    /// From 0 to 1: how far the second frame shows this pixel, if its flow stays in the frame.
    const float* visibility;
    const float *u, *v;
    int y, width, height;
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

struct LinkWeights
{
    float smoothness;
    /// A colour step of this size, in units of Lab, halves a link.
    float edgeStep;
    /// Steps of the flow below this, in pixels squared, count quadratically, and those beyond the inverse of
    /// `falloff` ever less.
    float softnessSquared, falloff;
};

/// The pixels at one end of a row of links.
struct LinkEnd
{
    /// Of a LabImage.
    const uint16_t* colours;
    const float *u, *v;
};

/// The total variation's weight, and that times the slope which the link should have.
struct LinkRow
{
    float *weight, *pullU, *pullV;
};

using LinkKernel = void(const LinkEnd& from, const LinkEnd& to, const float* slopeU, const float* slopeV,
                        const LinkWeights& weights, int count, const LinkRow& out);

/// The planes of a row of equations. Each has its even columns first, and its odd ones `halfStride` later.
enum EquationPlane
{
    kEquationU,
    kEquationV,
    kLinkRight,
    kLinkDown,
    kEquationA12,
    kEquationC1,
    kEquationC2,
    kInverse1,
    kInverse2,
    kEquationPlanes
};

struct EquationRow
{
    DataTermRow data;
    /// `right` joins x and x + 1, and is 0 at x = -1 and at the last pixel.
    LinkRow right, up, down;
    /// The starting flow.
    const float *u, *v;
};

/// Writes each half up to a multiple of 16 values, with zeros beyond the row's end.
using EquationKernel = void(const EquationRow& row, int count, float* out, ptrdiff_t halfStride);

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
