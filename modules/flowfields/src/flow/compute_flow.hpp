// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the public calls compute. Arguments and results are at the frames' own size.
//
// `lastSecond` only saves time. It receives the second frame as the stages saw it, whose forms serve again if
// it is the next call's first. It may be null, and is valid for one plan.
#pragma once

#include "../paper/steps.hpp"
#include "plan.hpp"

namespace cv::flowfields {

/// What is wanted beside the forward flow.
struct Extras
{
    bool backward = false, confidence = false;
    /// A matrix of the frames' size that takes the forward flow in the last step, which saves a copy. It may
    /// be empty.
    Mat2f forwardBuffer = {};
};

/// What was not wanted is empty.
struct DenseFlow
{
    Mat2f forward, backward;
    Mat1f confidence;
};

DenseFlow computeFlow(const FramePair& pair, const Plan& plan, const Extras& extras,
                      Frame* lastSecond = nullptr);

/// The forward field without the backward ones.
Field computeField(const FramePair& pair, const Plan& plan, Frame* lastSecond = nullptr);

Matching computeMatching(const FramePair& pair, const Plan& plan, Frame* lastSecond = nullptr);

} // namespace cv::flowfields
