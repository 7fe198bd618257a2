// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

namespace cv::flowfields {

/// The search holds positions and flow in fixed point, so that it is exact on every processor.
constexpr int kSubpixelBits = 4;
constexpr int kSubpixels = 1 << kSubpixelBits;

/// A proposed correspondence.
struct Candidate
{
    /// The source, in whole pixels.
    int x, y;
    /// The target, in 1 / kSubpixels of a pixel.
    int targetX, targetY;
};

/// How far a target may lie outside the frame, in pixels. A pixel that leaves the frame is drawn into this
/// margin, where the outlier filter recognises it.
constexpr int kTargetMargin = 1;

} // namespace cv::flowfields
