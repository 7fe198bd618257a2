// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../describe/features.hpp"
#include "matching_cost.hpp"

namespace cv::flowfields {

struct CostOptions
{
    /// Patches have 2 r + 1 samples a side (r in the paper). Larger ones are more distinctive but blur
    /// motion boundaries.
    int patchRadius = 4;
    /// The patch radius of the second backward field (r2).
    int secondPatchRadius = 3;
};

/// The costs of the three fields at one scale. They share each frame's scale space.
struct ScaleCosts
{
    MatchingCost forward, backward, secondBackward;
};

ScaleCosts costsAtScale(const FrameFeatures& first, const FrameFeatures& second, int patchScale,
                        const CostOptions& options);

} // namespace cv::flowfields
