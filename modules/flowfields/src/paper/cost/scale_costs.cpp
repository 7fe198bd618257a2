// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../../precomp.hpp"

#include "scale_costs.hpp"

#include "descriptor_cost.hpp"
#include "patch_cost.hpp"

namespace cv::flowfields {
namespace {

FeatureMap mapAtScale(const FrameFeatures& features, int patchScale)
{
    const FeatureMap& map = features.scales.at(patchScale);
    return features.lanczos ? upsample(map, features.lab.size()) : map;
}

} // namespace

ScaleCosts costsAtScale(const FrameFeatures& first, const FrameFeatures& second, int patchScale,
                        const CostOptions& options)
{
    CV_INSTRUMENT_REGION();
    if (first.comparison == Comparison::Descriptor)
    {
        const FeatureMap a = mapAtScale(first, patchScale), b = mapAtScale(second, patchScale);
        return {descriptorCost(a, b), descriptorCost(b, a), descriptorCost(b, a)};
    }
    const auto patchFrame = [&](const FrameFeatures& features) {
        return std::make_shared<const PatchFrame>(features.scales.at(patchScale), features.lab.size(),
                                                  std::max(options.patchRadius, options.secondPatchRadius));
    };
    PatchKernel* kernel =
        fastest(first.comparison == Comparison::CensusPatch ? censusVersions() : patchDistanceVersions());
    const auto a = patchFrame(first), b = patchFrame(second);
    return {patchCost(kernel, a, b, options.patchRadius), patchCost(kernel, b, a, options.patchRadius),
            patchCost(kernel, b, a, options.secondPatchRadius)};
}

} // namespace cv::flowfields
