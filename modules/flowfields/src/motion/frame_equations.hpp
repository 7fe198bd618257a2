// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// What the frames themselves say of a flow that is nearly right. Under heavy noise, that is far more than a
// free flow can tell.
#pragma once

#include "../frame/frame_pair.hpp"
#include "../track/pull_back.hpp"
#include "motion_model.hpp"

namespace cv::flowfields {

/// In grey levels of 8 bits.
Mat1f meanOfChannels(const Frame& frame);

/// Compares one level of the reference with that of a frame.
class FrameComparison
{
public:
    /// `trust` has the frames' own size, and says from 0 to 1 how far a pixel belongs to the model.
    FrameComparison(const FramePair& pair, int level, const Mat1f& trust);

    struct Result
    {
        ShiftEquations equations;
        /// From 0 to 1: the share of the slopes that both frames have. The rest is noise or change.
        double sharedDetail;
        /// The mean logarithm of the squared differences around the trusted pixels.
        double logMiss;
    };

    /// Pixels whose surroundings differ far more than is usual count less, so a cell that lights up does not
    /// pull.
    Result compare(const MotionModel& model) const;

private:
    const FramePair pair;
    const int level;
    const SampledFrame sampled;
    Mat1f reference, trust;
};

} // namespace cv::flowfields
