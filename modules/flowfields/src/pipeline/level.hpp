// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The whole way from two frames to their dense flow, at one resolution.
#pragma once

#include "level_input.hpp"
#include "steps.hpp"

namespace cv::flowfields {

struct LevelFlow
{
    FrameView first, second;
    /// Of the last search.
    Matching matching;
    Mat2f flow;
};

/// If the options ask for a second search, `estimate` may give its warp and spare the first.
LevelFlow flowOfLevel(const LevelInput& input, const Options& options, FeatureCache& cache,
                      Mat2f estimate = {});

/// The caller's own interpolator serves level 0 alone.
Options optionsOfLevel(Options options, int level);

/// The flow of the input, halved `level` times.
LevelFlow coarseFlow(const LevelInput& input, int level, const Options& options);

/// The flow from the second frame to the first. The matches passed the check both ways, so they serve again.
/// The result has no field.
LevelFlow reversedLevel(const LevelFlow& forward, const Options& options);

} // namespace cv::flowfields
