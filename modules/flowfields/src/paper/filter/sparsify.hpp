// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "consistency.hpp"

namespace cv::flowfields {

struct SparsifyOptions
{
    /// One match is kept per square cell of this side, in pixels (q).
    int cellSize = 3;
    /// Cells in which fewer pixels survive give no match (e).
    int minSurvivors = 4;
};

/// One match per cell that has enough survivors: the one with the smallest forward-backward error. Where a
/// cell holds fewer samples than q x q, at the border or on a thinned field, the same share must survive.
Matches sparsify(const Field& field, const Survivors& survivors, const SparsifyOptions& options);

} // namespace cv::flowfields
