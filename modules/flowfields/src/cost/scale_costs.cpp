#include "scale_costs.hpp"

#include "census_cost.hpp"
#include "descriptor_cost.hpp"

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
    if (first.comparison == Comparison::Descriptor)
    {
        const FeatureMap a = mapAtScale(first, patchScale), b = mapAtScale(second, patchScale);
        return {descriptorCost(a, b), descriptorCost(b, a), descriptorCost(b, a)};
    }
    const auto censusFrame = [&](const FrameFeatures& features) {
        return std::make_shared<const CensusFrame>(features.scales.at(patchScale), features.lab.size(),
                                                   std::max(options.patchRadius, options.secondPatchRadius));
    };
    const auto a = censusFrame(first), b = censusFrame(second);
    return {censusCost(a, b, options.patchRadius), censusCost(b, a, options.patchRadius),
            censusCost(b, a, options.secondPatchRadius)};
}

} // namespace cv::flowfields
