// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The input contract: whatever the caller passes becomes two 8-bit frames, or a clear error.
#pragma once

#include "missing.hpp"

namespace cv::flowfields {

/// Two continuous 8-bit frames of one size, both grey or both BGR. They may share the caller's memory.
struct FramePair
{
    Mat first, second;
    /// Where they were NaN.
    MissingData missing = {};
};

/// Checks the frames and brings them to 8 bits. Other depths get one linear mapping for both frames, from
/// the range that their values occupy. A pixel with NaN in any channel has no data, and is filled smoothly.
FramePair prepareFrames(InputArray first, InputArray second, float maxMegapixels);

/// Whether two continuous frames have the same size, type and values.
bool isSamePicture(const Mat& a, const Mat& b);

/// An 8-bit grey or BGR frame as grey.
Mat1b toGrey(const Mat& frame);

/// An 8-bit grey or BGR frame as BGR.
Mat3b toBgr(const Mat& frame);

} // namespace cv::flowfields
