// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// One homography for the whole frame, which takes pixels of the first frame to the second.
#pragma once

#include "../common/field.hpp"
#include "../frame/frame_pair.hpp"

#include <optional>

namespace cv::flowfields {

/// Where a homography takes a point. Near its horizon and beyond, the result is meaningless but finite.
inline Point2f mapped(const Matx33d& motion, Point2f point)
{
    const Vec3d target = motion * Vec3d(point.x, point.y, 1);
    return Point2d(target[0], target[1]) / std::max(target[2], 0.05);
}

/// The motion of cv::SIFT's keypoints, which may turn by any angle and change their size. Nothing if too few
/// of them agree.
std::optional<Matx33d> motionOfKeypoints(const FramePair& frames);

/// How far a motion turns, scales or shears the frame's centre: 0 for a shift, and about 0.1 for a turn of 6
/// degrees or a zoom by a tenth.
double distortionOf(const Matx33d& motion, Size frameSize);

} // namespace cv::flowfields
