// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../features/frames.hpp"

namespace cv::flowfields {

/// The frames with all that has their size. All but the frames may be empty.
struct LevelInput
{
    FramePair frames;
    /// A flow that adds seeds.
    Mat2f hints;
    Mat1f edgeMap;
    /// Matches may end only where this is not 0.
    Mat1b shown;

    /// The same, halved `levels` times.
    LevelInput shrunk(int levels) const;
    /// The missing data, with what the second frame does not show.
    MissingData unseen() const;
};

} // namespace cv::flowfields
