#pragma once

#include "../common/field.hpp"
#include "../options.hpp"

namespace cv::flowfields {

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
