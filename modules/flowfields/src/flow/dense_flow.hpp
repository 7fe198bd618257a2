// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What both ways to a dense flow take and give.
#pragma once

#include "../paper/steps.hpp"

namespace cv::flowfields {

/// What an object keeps from call to call. It only saves time, and is valid for one set of options.
struct Workspace
{
    FeatureCache features;
    BufferPool buffers;
    /// Of the last call's second frame, which in a video is the next call's first.
    Pyramid pyramid;
};

/// What is wanted beside the forward flow.
struct Extras
{
    bool backward = false, confidence = false;
};

/// What was not wanted is empty.
struct DenseFlow
{
    Mat2f forward, backward;
    Mat1f confidence;
};

} // namespace cv::flowfields
