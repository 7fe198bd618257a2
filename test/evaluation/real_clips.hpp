// Real clips with labelled tracks and masks, and how well a way of following holds them.
#pragma once

#include "following.hpp"

namespace flowfields::io {

struct RealClip
{
    std::vector<cv::Mat> frames;
    /// Not 0 on the main objects.
    std::vector<cv::Mat1b> masks;
    /// For each frame, the x and y of each point, and 1 if it is visible. It may be empty.
    std::vector<std::vector<cv::Point3f>> tracks;
};

/// The folder holds frames/ and masks/, and maybe tracks.csv with the columns frame, point, x, y and visible.
RealClip readRealClip(const Path& folder);

/// Shares from 0 to 1, which flowfields_following's help explains. NaN where a way or a clip does not give
/// one.
struct ClipScores
{
    double jaccard = NAN, delta = NAN, occlusionAccuracy = NAN, falselyFound = NAN, held = NAN, dropped = NAN;
    /// For each fifth of the visibility's range: how many points had it, the sum of their visibilities, and
    /// how many of them were visible and within 8 px on an image of 256 x 256.
    cv::Matx<double, 5, 3> calibration;
};

ClipScores scoreRealClip(const TrackingMethod& tracking, const RealClip& clip);

} // namespace flowfields::io
