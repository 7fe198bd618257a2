// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The flows that the judge chooses among. No one resolution is right, even within a frame: fine ones keep
// detail, and coarse ones survive noise, blur and compression.
#pragma once

#include "epipolar.hpp"

#include <array>

namespace cv::flowfields {

/// The frames themselves, and halved up to three times.
constexpr int kLevels = 4;

/// The first kLevels candidates are the levels' flows.
enum CandidateFlow
{
    /// The finest level's flow, refined for smooth and fine motion.
    kFluidFlow = kLevels,
    /// The one homography that most matches share.
    kDominantFlow,
    /// The flow that the scene would have if nothing in it moved but the camera.
    kStillWorldFlow,
    kCandidateFlows
};

/// All of it is at the size of the finest level, and in its pixels.
struct Candidates
{
    Mat3w first, second;
    std::array<Mat2f, kCandidateFlows> flows;
    std::array<Matches, kLevels> matches;
    EpipolarGeometry lines;
};

} // namespace cv::flowfields
