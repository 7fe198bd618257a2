#pragma once

#include "../common/dispatch.hpp"
#include "../features/lanczos.hpp"
#include "../features/scale_space.hpp"
#include "census_kernel.hpp"
#include "matching_cost.hpp"

#include <memory>

namespace cv::flowfields {

/// A frame's smoothed Lab colours in the layout of the census kernel.
class CensusFrame
{
public:
    /// Enlarges downsampled Lab colours as `upsample` does, for patches of up to `maxRadius` samples that lie
    /// the map's step apart. Borders are replicated.
    CensusFrame(const FeatureMap& lab, Size frameSize, int maxRadius);

    CensusImage view() const;

private:
    void enlargeRow(const Vec3w* samples, int count, int frameWidth, const std::vector<LanczosPhase>& phases,
                    ushort* row) const;

    /// The padding is a multiple of the scale.
    int scale, padding;
    Mat1w values;
    std::vector<int> columnOffsets;
};

/// The frames must have the same size, scale and largest radius.
MatchingCost censusCost(const std::shared_ptr<const CensusFrame>& source,
                        const std::shared_ptr<const CensusFrame>& target, int radius);

KernelVersions<CensusKernel> censusVersions();

} // namespace cv::flowfields
