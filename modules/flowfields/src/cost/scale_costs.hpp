#pragma once

#include "../features/features.hpp"
#include "matching_cost.hpp"

namespace cv::flowfields {

/// The costs of the three fields at one scale. They share each frame's scale space.
struct ScaleCosts
{
    MatchingCost forward, backward, secondBackward;
};

ScaleCosts costsAtScale(const FrameFeatures& first, const FrameFeatures& second, int patchScale,
                        const CostOptions& options);

} // namespace cv::flowfields
