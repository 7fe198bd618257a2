// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../../common/field.hpp"

namespace cv::flowfields {

struct ConsistencyOptions
{
    /// The number of backward fields that must lead back to a pixel: 1 or 2.
    int checks = 2;
    /// How close they must come, in pixels (epsilon).
    float threshold = 5.f;
};

/// Which samples of a field survive, and how well.
struct Survivors
{
    /// 255 where a sample survives, else 0.
    Mat1b valid;
    /// The sum of the forward-backward errors, in pixels. Infinite where the flow leaves the frame.
    Mat1f roundTripError;
};

/// Keeps the samples that stay in the frame and that every backward field leads back to within the threshold.
Survivors checkConsistency(const Field& forward, const std::vector<Field>& backward,
                           const ConsistencyOptions& options);

} // namespace cv::flowfields
