// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// The input contract: whatever the caller passes becomes two 8-bit frames, or a clear error.
#pragma once

#include "lab_units.hpp"
#include "missing.hpp"

namespace cv::flowfields {

/// What 8 bits leave out of deeper frames: the same two with 16 bits, in which a level of the 8-bit frames is
/// kDeepLevel. Only the refinement reads them. A step that changes the 8-bit frames may drop them.
struct DeepFrames
{
    Mat first, second;

    bool isAny() const { return !first.empty(); }
};

/// Two continuous 8-bit frames of one size, both grey or both BGR. They may share the caller's memory.
struct FramePair
{
    Mat first, second;
    /// Where they were NaN.
    MissingData missing = {};
    DeepFrames deep = {};
};

/// What errors call the two frames.
struct FrameNames
{
    const char *first = "I0", *second = "I1";
};

/// Checks the frames and brings them to 8 bits. Other depths get one ToneCurve for both frames.
/// A pixel with NaN in any channel has no data, and is filled smoothly.
FramePair prepareFrames(InputArray first, InputArray second, float maxMegapixels,
                        const FrameNames& names = {});

/// One of DeepFrames, rounded to 8 bits.
Mat toBytes(const Mat& deep);

/// Whether two continuous frames have the same size, type and values.
bool isSamePicture(const Mat& a, const Mat& b);

/// An 8-bit grey or BGR frame as grey.
Mat1b toGrey(const Mat& frame);

/// An 8-bit grey or BGR frame as BGR.
Mat3b toBgr(const Mat& frame);

} // namespace cv::flowfields
