// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"
#include "../../frame/frame_pair.hpp"

#include <opencv2/flowfields.hpp>

namespace cv::flowfields {

struct InterpolationOptions
{
    /// A FlowFields::Interpolation.
    int method = optflow::FlowFields::INTERPOLATION_EDGE_AWARE;
    /// Fills the gaps between the matches instead of the method, if set.
    Ptr<ximgproc::SparseMatchInterpolator> interpolator;

    /// Whether matches on strong straight lines are kept from the built-in EdgeAwareInterpolator.
    bool dropStripes = false;
};

/// Finite flow for every pixel from any number of matches, whose sources are distinct pixels of the frame.
/// With no match the flow is zero.
Mat2f interpolateMatches(const FramePair& pair, const Matches& matches, const InterpolationOptions& options);

/// The matches from the second frame to the first, with their sources moved to distinct pixels.
Matches reversedMatches(const Matches& matches, Size frameSize);

} // namespace cv::flowfields
