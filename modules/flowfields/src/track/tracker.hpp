// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Follows the pixels of a reference frame through a clip. For each frame:
//
// 1. The flow from the last frame predicts where each pixel has gone. Chained alone, it would drift.
// 2. The frame is pulled back along the prediction, which undoes zoom and bending. The flow from the
//    reference to that corrects the prediction.
// 3. A fresh search, which knows at most the zoom and turn of the whole picture, finds the surfaces that the
//    prediction has lost.
// 4. Each pixel takes the result that explains the frame better, and a hidden one moves with its surface.
#pragma once

#include "../flow/compute_flow.hpp"
#include "candidate.hpp"
#include "motion_layers.hpp"
#include "pull_back.hpp"

namespace cv::flowfields {

/// Of the reference's pixels: their flow, and from 0 to 1 how surely the frame shows them there.
struct Track
{
    Mat2f flow;
    Mat1f visibility;
};

class Tracker
{
public:
    /// Throws if the reference is bad.
    Tracker(const Options& options, InputArray reference);

    /// Throws, and changes nothing, if the frame is bad.
    Track follow(InputArray frame, bool needsVisibility);

    Size frameSize() const { return reference.size(); }

private:
    /// A frame at the size that the preset works on.
    struct WorkingFrame
    {
        Frame frame;
        SampledFrame sampled;
    };

    WorkingFrame workingFrameOf(const Frame& frame) const;
    /// Colours at the reference's pixels, as `computeFlow` takes them.
    Frame frameOfColours(const Mat3f& colours, const Mat1b& missing) const;
    Track predicted(const WorkingFrame& frame);
    AffineFlow guessOfFreshSearch() const;
    /// `seen` is the frame, pulled back along `guess`. `lit` and `expected` are the look in the light of that
    /// frame.
    CandidateFlow corrected(const Mat2f& guess, const Mat3f& seen, const LitLook& lit, const Frame& expected,
                            const WorkingFrame& frame);
    Track atFrameSize(bool needsVisibility);

    BufferPool pool;
    const Mat reference;
    /// How often the frames are halved to reach the working size.
    const int level;
    /// For the flow from the reference, and for that from the last frame. Both take frames of the working
    /// size.
    const Plan plan, stepPlan;
    const float maxMegapixels;
    /// The reference at its own size.
    const FramePair whole;
    const WorkingFrame first;
    WorkingFrame last;
    Look look;
    MotionLayers layers;
    Track track;
    /// From 0 to 1: how far the look's contrast stands out from the noise.
    Mat1f texture;
    float noise = 0;
    size_t framesFollowed = 0;
};

} // namespace cv::flowfields
