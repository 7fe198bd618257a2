// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "frame.hpp"
#include "missing.hpp"

namespace cv::flowfields {

/// Two frames of one size and type, with what else is known of their flow.
struct FramePair
{
    Frame first, second;
    /// A flow that adds seeds to the search, with NaN where there is no guess. It may be empty.
    Mat2f hints = {};
    /// The strength of the first frame's edges from 0 to 1. It may be empty.
    Mat1f edgeMap = {};
    /// Whether a plain surface is likely to stand still. It is not if the caller has a guess.
    bool mayStandStill = true;
    /// Whether the first frame is used again. If not, a stage lets go of its descriptors as soon as it can.
    bool keepsFirst = false;

    Size size() const { return first.size(); }
    const BufferPool& pool() const { return first.pool(); }
    MissingData missing() const;

    /// The same, halved so many times.
    FramePair level(int halvings) const;
    /// From the second frame to the first, of which there are no hints and no edge map.
    FramePair reversed() const
    {
        FramePair back{second, first};
        back.mayStandStill = mayStandStill;
        back.keepsFirst = true;
        return back;
    }
};

} // namespace cv::flowfields
