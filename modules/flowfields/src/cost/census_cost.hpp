#pragma once

#include "../common/dispatch.hpp"
#include "census_kernel.hpp"
#include "matching_cost.hpp"

#include <opencv2/core.hpp>

#include <memory>

namespace cv::flowfields
{

/// A frame's smoothed Lab colours in the layout of the census kernel.
class CensusFrame
{
public:
    /// Serves patches of up to `maxRadius` samples, `scale` pixels apart. Borders are replicated.
    CensusFrame(const Mat3w& lab, int scale, int maxRadius);

    CensusImage view() const;

private:
    int scale, padding;
    Mat1w values;
    std::vector<int> columnOffsets;
};

/// The frames must have the same size, scale and largest radius.
MatchingCost censusCost(std::shared_ptr<const CensusFrame> source, std::shared_ptr<const CensusFrame> target,
                        int radius);

KernelVersions<CensusKernel> censusVersions();

} // namespace cv::flowfields
