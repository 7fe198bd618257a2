// The ways to follow a clip's first frame, and their errors.
#pragma once

#include "clips.hpp"
#include "methods.hpp"

namespace flowfields::io {

/// All are means over the frames after the first.
struct TrackingErrors
{
    /// The endpoint error of the visible pixels. NaN for a way that follows only points.
    double visible = 0;
    /// The share of the first frame's corners that are visible and found within 2 px, among the visible ones.
    double cornersFound = 0;
    /// The shares of the visible pixels that are called hidden, and of the hidden ones that are called
    /// visible. NaN for a way that does not say.
    double falselyHidden = 0, falselyVisible = 0;
    double seconds = 0;
};

struct TrackingMethod
{
    enum Kind
    {
        Tracker,
        Direct,
        Chained,
        /// The tracker, with points that are added on a later frame than the reference.
        Late,
        LucasKanade
    };

    Kind kind;
    Method method;
};

/// `name` is "tracker:METHOD", "chained:METHOD" or "direct:METHOD" with a name that createMethod takes, or
/// "lucas-kanade" for cv::calcOpticalFlowPyrLK from frame to frame.
TrackingMethod trackingMethodNamed(const std::string& name);

TrackingErrors followClip(const TrackingMethod& tracking, const std::vector<ClipFrame>& clip);

} // namespace flowfields::io
