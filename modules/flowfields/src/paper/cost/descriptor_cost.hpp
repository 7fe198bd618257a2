// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/dispatch.hpp"
#include "../describe/scale_space.hpp"
#include "descriptor_kernel.hpp"
#include "matching_cost.hpp"

namespace cv::flowfields {

/// A map of 8-bit descriptors as the kernel sees it. The map must outlive the result.
DescriptorGrid descriptorGrid(const FeatureMap& map);

/// The maps must have the same geometry.
MatchingCost descriptorCost(const FeatureMap& source, const FeatureMap& target);

KernelVersions<DescriptorKernel> descriptorDistanceVersions();

} // namespace cv::flowfields
