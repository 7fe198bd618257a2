// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// From cells to pixels, and from a level to the next finer one. Value (x, y) lies at (2 x, 2 y) of the
// result.
#pragma once

#include "../common/flow_planes.hpp"
#include "frame.hpp"

namespace cv::flowfields {

/// A map on a level of the pyramid at the pixels of the frame, by linear interpolation. cv::resize would
/// shift it by a quarter of a pixel, and cv::pyrUp blurs it.
Mat1f enlargedMap(const Mat1f& map, int level, Size frameSize, const BufferPool& pool = {});

/// Neighbours whose flows differ by more than this many pixels lie across a motion boundary. A halved frame
/// has smaller steps.
constexpr float kStepAtBoundary = 1.5f, kStepAtBoundaryWhenHalved = 0.5f;

/// `gain` times a flow, at the pixels of `frame`. It is interpolated linearly, except across a motion
/// boundary: there a pixel follows the neighbours whose colour it shares.
FlowPlanes doubledFlow(const FlowPlanes& coarse, float gain, const Frame& frame,
                       float boundaryStep = kStepAtBoundary);

/// A flow on a level of the frame's pyramid, doubled until it has the frame's own pixels. The result is
/// written into `fine`, unless that is empty.
Mat2f enlargedFlow(FlowPlanes flow, int level, const Frame& frame, Mat2f fine = {});

} // namespace cv::flowfields
