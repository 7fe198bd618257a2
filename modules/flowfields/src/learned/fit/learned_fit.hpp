// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The learned fit takes the place of the outlier filter and the interpolator. No match is dropped: a small
// network gives each a weight, and each pair of neighbouring cells a link, from which affine_fit.hpp makes a
// flow. Later rounds see what became of that, and correct the weights and the links.
#pragma once

#include "fit_input.hpp"

namespace cv::flowfields {

/// What the network expects of each cell, from 0 to 1.
enum Rating
{
    /// That the second frame shows it.
    kProbabilityVisible,
    /// The share of the refinement's change that is worth keeping. Noise and compression make it small.
    kRefinementShare,
    /// That it is visible and that its refined flow is within 3 px. The next four planes hold the same for
    /// 3 / 2, 3 / 4, 3 / 8 and 3 / 16, which are 3 px of frames that are that much larger.
    kProbabilityRight
};

struct FittedFlow
{
    CellPlanes flow;
    /// The planes of Rating.
    CellPlanes ratings;
};

/// `rounds` is 2 or kFitRounds.
FittedFlow fitFlow(FitInput input, const FitNetwork& network, int rounds, const BufferPool& pool);

} // namespace cv::flowfields
