// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/dispatch.hpp"
#include "../describe/lanczos.hpp"
#include "../describe/scale_space.hpp"
#include "matching_cost.hpp"
#include "patch_image.hpp"

#include <memory>

namespace cv::flowfields {

/// A frame's smoothed values in the layout of the patch kernels.
class PatchFrame
{
public:
    /// Enlarges downsampled 15-bit values as `upsample` does, for patches of up to `maxRadius` samples that
    /// lie the map's step apart. Borders are replicated.
    PatchFrame(const FeatureMap& map, Size frameSize, int maxRadius);

    PatchImage view() const;

private:
    void enlargeRow(const ushort* samples, int count, int frameWidth, const std::vector<LanczosPhase>& phases,
                    ushort* row) const;

    /// The padding is a multiple of the scale.
    int channels, scale, padding;
    Mat1w values;
    std::vector<int> columnOffsets;
};

/// The frames must have the same size, scale and largest radius.
MatchingCost patchCost(PatchKernel* kernel, const std::shared_ptr<const PatchFrame>& source,
                       const std::shared_ptr<const PatchFrame>& target, int radius);

/// Counts the samples and channels that are above the centre in only one of two patches of three channels.
KernelVersions<PatchKernel> censusVersions();
/// Sums the squared differences between two patches.
KernelVersions<PatchKernel> patchDistanceVersions();

} // namespace cv::flowfields
