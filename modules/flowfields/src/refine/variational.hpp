// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../common/flow_planes.hpp"
#include "../frame/frame_pair.hpp"

namespace cv::flowfields {

struct VariationalOptions
{
    /// How often the second frame is warped.
    int iterations;
    /// Sweeps of over-relaxation after each.
    int sweeps = 10;
    /// The weight of the smoothness term against gradient constancy.
    float smoothness = 3.5f;
    /// The weight of colour constancy against it.
    float colourWeight = 0.3f;
    /// A colour step of this size, in units of Lab, halves the link between two pixels.
    float edgeStep = 9.f;
    /// Errors below this, in pixels, count quadratically, so that the flow does not follow them.
    float softness = 0.05f;
    /// The same for the steps of the flow between two pixels. A large value leaves no sharp boundary.
    float stepSoftness = 0.02f;
    /// Whether pixels that another surface hides lose their data term, as those that leave the frame do.
    bool findOcclusions = true;
    /// Both penalties grow only logarithmically beyond the inverse of these, for errors in pixels squared and
    /// for steps of the flow in pixels. That keeps boundaries sharp, but needs a good starting flow.
    float errorFalloff = 0, stepFalloff = 0;

    /// Whether the second frame is warped as a spline, which measures hundredths of a pixel. Cubic
    /// convolution is quicker, and sharper on halved frames.
    bool warpsSpline = true;
};

/// Minimises the sum over the pixels of
///
///     colourWeight |colour error| + |gradient error| + smoothness * edge weight * |flow's gradient - slope|
///
/// where the errors are over the Lab channels and are divided by the local contrast, so that they measure
/// pixels. The slope is that of the starting flow's large surfaces: plain total variation would flatten a
/// road. Missing pixels and their neighbours have no errors.
void refineVariationally(const FramePair& pair, const VariationalOptions& options, const Mat1f& visibility,
                         FlowPlanes& flow, const BufferPool& pool);

} // namespace cv::flowfields
