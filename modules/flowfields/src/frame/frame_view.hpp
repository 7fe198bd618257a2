// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include <opencv2/core.hpp>

namespace cv::flowfields {

/// A frame in the two forms that the dense stages use.
struct FrameView
{
    /// 8-bit grey or BGR, for OpenCV's algorithms.
    Mat bytes;
    Mat3w lab;
    /// 255 where the frame has no data and was filled in. Empty if neither frame has such pixels.
    Mat1b missing = {};
    /// One of DeepFrames, or empty.
    Mat deep = {};
};

} // namespace cv::flowfields
