// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

#include <vector>

namespace cv::flowfields {

struct ScheduleOptions
{
    /// The search starts on every 2^k-th pixel (k). Negative: chosen from the pixel count.
    int coarsestScale = -1;
    /// The search ends on every 2^n-th pixel.
    int finestScale = 0;
    /// Adds a scale with 3/4 of the patch size between each two, where that is a whole number of pixels.
    bool subScales = false;
    /// The largest random offset at full resolution, in pixels (R). It grows with the scale.
    float searchRadius = 1.f;
    /// R+ / R.
    float wideSearchFactor = 2.f;
    /// Propagation passes per scale with R+, then with R.
    int wideIterations = 4;
    int iterations = 8;
    /// The same for the finest scale, which takes most of the time.
    int finestWideIterations = 4;
    int finestIterations = 8;
    int randomSeed = 0;
};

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
    /// The last is 0.
    std::vector<float> searchRadii;
};

/// The scales for a frame, from coarse to fine.
std::vector<Scale> scaleSchedule(Size frameSize, const ScheduleOptions& options);

std::vector<int> patchScalesOf(const std::vector<Scale>& schedule);

} // namespace cv::flowfields
