// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From cells to pixels, and from a level to the next finer one. Value (x, y) lies at (2 x, 2 y) of the
// result.
#pragma once

#include "../common/flow_planes.hpp"

namespace cv::flowfields {

/// One plane of `coarse` at twice the density, by linear interpolation.
PlaneStack<float> doubledPlane(const PlaneStack<float>& coarse, int plane, Size size, BufferPool& pool);

/// `gain` times a flow, at the pixels of the 8-bit `frame`. It is interpolated linearly, except across a
/// motion boundary: there a pixel follows the neighbours whose colour it shares.
FlowPlanes doubledFlow(const FlowPlanes& coarse, float gain, const Mat& frame, BufferPool& pool);

/// The same as one matrix.
Mat2f doubledFlowMatrix(const FlowPlanes& coarse, float gain, const Mat& frame);

} // namespace cv::flowfields
