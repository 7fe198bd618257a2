// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// A flow from the reference to a frame, with the evidence for it.
#pragma once

#include "../frame/missing.hpp"
#include "look.hpp"

namespace cv::flowfields {

/// All images have the reference's pixels.
struct CandidateFlow
{
    Mat2f flow;
    /// That of the call which found the flow.
    Mat1f confidence;
    /// The frame, pulled back along the flow.
    Mat3f seen;
    /// Between that and the look, by `mismatchOf`.
    Mat1f mismatch;
};

/// Gives each pixel of `own` the better of the two flows, or their weighted mean where they nearly agree. In
/// doubt `fresh` wins, since it carries no error over from earlier frames.
void fuseCandidates(CandidateFlow& own, const CandidateFlow& fresh);

/// The mismatch that noise alone causes in this frame, judged by the pixels that are expected to be visible.
/// It grows only slowly from `lastNoise`, which is 0 at first, so that a cut does not pass for noise.
float noiseOf(const CandidateFlow& candidate, const Mat1f& expectedVisibility, float lastNoise);

/// From 0 to 1: how surely the frame shows each pixel where its flow leads. `isConfidenceAChance` holds for
/// the learned fit; the confidence of the paper's presets only ranks the pixels.
Mat1f visibilityOf(const CandidateFlow& candidate, const LitLook& lit, float noise,
                   const MissingData& missing, bool isConfidenceAChance, const BufferPool& pool);

} // namespace cv::flowfields
