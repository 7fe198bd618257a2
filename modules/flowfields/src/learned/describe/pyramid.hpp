// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#pragma once

#include "lean_descriptors.hpp"

namespace cv::flowfields {

/// A frame at one resolution. Its pixel (x, y) is pixel (2 x, 2 y) of the next finer level.
struct PyramidLevel
{
    /// 8-bit grey or BGR.
    Mat bytes;
    LabImage lab;
    LeanDescriptors descriptors;
};

/// All that the lean search, the learned fit and the refinement read of one frame, from fine to coarse.
using Pyramid = std::vector<PyramidLevel>;

/// A frame and its halves, down to the frame halved `halvings` times. The first shares the frame's memory.
std::vector<Mat> halvesOf(const Mat& frame, int halvings, BufferPool& pool);

/// Level 0 is `frame`, whose memory it shares.
Pyramid buildPyramid(const Mat& frame, int levelCount, BufferPool& pool);

} // namespace cv::flowfields
