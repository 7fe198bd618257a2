// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "../track/tracker.hpp"

namespace cv::flowfields {

/// The flow from the frame back to the reference, with the probability that the reference shows each of the
/// frame's pixels there.
///
/// The reference's pixels are the corners of a mesh, which is drawn into the frame, so a surface that has
/// grown has no holes. The mesh tears at motion boundaries, and where it overlaps, the more visible part
/// wins. What it leaves uncovered has a probability of 0, and the flow of what is around it.
Track reversedTrack(const Track& track);

} // namespace cv::flowfields
