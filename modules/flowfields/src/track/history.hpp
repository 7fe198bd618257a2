// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "affine_motion.hpp"
#include "candidate.hpp"
#include "pull_back.hpp"

namespace cv::flowfields {

/// What the frames so far have shown of the reference's pixels.
struct History
{
    explicit History(const Frame& first);

    /// Adds a frame, which shows the colours `seen` at the positions `now`.
    void add(const Positions& before, const Positions& now, const Colours& seen,
             const AffineFlow& overallNow);

    /// In the reference, and in the frames that have lately shown the pixel.
    Colours reference, lately;
    /// For how many frames the pixel has been hidden.
    Mat1f unseenFor;
    /// The confidence with which the reference was found in the last frame, near the pixel's position.
    Mat1f confirmed;
    /// The one affine flow that comes closest to all that was last visible.
    AffineFlow overall;
    /// Without that: the pixel's flow and its motion when it was last surely seen, carried on since.
    Mat2f ownFlow, ownMotion;
};

} // namespace cv::flowfields
