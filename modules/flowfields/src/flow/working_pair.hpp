// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../frame/frames.hpp"

namespace cv::flowfields {

/// The two frames at the resolution that a stage works on, with the maps that go with them. Each map has the
/// frames' size, or is empty.
struct WorkingPair
{
    FramePair frames;
    /// The caller's starting flow, which adds seeds.
    Mat2f hints;
    Mat1f edgeMap;
    /// Matches may end only where this is not 0.
    Mat1b shown;

    /// The same, halved `halvings` times.
    WorkingPair shrunk(int halvings) const;
    /// The missing data, with what the second frame does not show.
    MissingData unseen() const;
};

} // namespace cv::flowfields
