// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "history.hpp"
#include "surfaces.hpp"
#include "uniqueness_check.hpp"

namespace cv::flowfields {

/// Where the reference's pixels are expected in a new frame, before any position is rated.
struct Expectation
{
    /// `step` leads from the frame of `last` to the new one.
    Expectation(const Visit& last, const Step& step, const History& history, const Surfaces& surfaces,
                const Frame& reference);

    /// The step continues the pixel's track.
    TrackCandidate chained;
    /// The mean of the whole step, which is low at a cut.
    float stepConfidence;
    /// The pixel's flow if it moves with its surface, and if it goes on as when it was last seen.
    Mat2f withSurface, withInertia;
    /// For each cell of the reference, from 0 to 1: how much of its surface is well seen and moves as one.
    Mat1f company;
    /// Those of the chained flow.
    UniquenessCheck claims;
};

} // namespace cv::flowfields
