#pragma once

#include "../options.hpp"

#include <vector>

namespace cv::flowfields {

/// One scale of the search.
struct Scale
{
    /// The distance between the searched pixels (n in the paper).
    int gridStep;
    /// The distance between the samples of a patch, and the strength of the blur (n*).
    int patchScale;
    /// The random search moves by multiples of this, in subpixels.
    int resolution;
    /// One propagation pass per element, followed by a random search of that radius in pixels unless it is 0.
    std::vector<float> searchRadii;
};

/// The scales for a frame, from coarse to fine.
std::vector<Scale> scaleSchedule(Size frameSize, const ScheduleOptions& options);

std::vector<int> patchScalesOf(const std::vector<Scale>& schedule);

} // namespace cv::flowfields
