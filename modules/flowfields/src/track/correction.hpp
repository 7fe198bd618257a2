// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The drift of a track is found by comparing the reference with the frame as the track pulls it back.
#pragma once

#include "../flow/compute_flow.hpp"
#include "candidate.hpp"
#include "pull_back.hpp"

namespace cv::flowfields {

Step stepBetween(const FramePair& pair, const Plan& plan);

/// The flow of a pair, found near `guess`. The second frame, of which `sampled` is made, is pulled back and
/// given the local brightness and contrast of the first. `probability` says where the guess holds.
Step correctedFlow(const Mat2f& guess, const Mat1f& probability, FramePair pair, const SampledFrame& sampled,
                   const Plan& plan);

} // namespace cv::flowfields
