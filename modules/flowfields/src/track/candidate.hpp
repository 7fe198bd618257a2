// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Where the reference's pixels may lie in a frame. All images have the reference's pixels.
#pragma once

#include "../frame/frame.hpp"

namespace cv::flowfields {

struct Positions
{
    Mat2f flow;
    /// The probability that the frame shows the pixel near the end of its flow.
    Mat1f probability;
    /// How far off the flow is likely to be, in pixels.
    Mat1f error;
};

/// Where a point lies, at the end of a chain of flows.
struct PointChain
{
    Vec2f position;
    /// The sum of -log(confidence) over the steps that have led here, and the confidence of the worst.
    float cost, shown;
    /// How it moved when it was last seen, less the motion of the whole frame.
    Vec2f ownMotion = {};
};

/// A frame at the size that the preset works on, and where the tracks lie in it.
struct Visit
{
    Frame frame;
    Positions positions;
    /// For each pixel of the reference, how surely flows vouch for it; see visibility.hpp.
    Mat1f shown;
    std::vector<PointChain> points;
    /// The reference's is 0.
    size_t number;
    /// For how many frames no flow has started here.
    int rest = 0;
};

/// The flow between two frames, with the probability that each pixel's is right.
struct Step
{
    Mat2f flow;
    Mat1f confidence;
};

/// A step's motion and confidence at a position of its first frame, whose colours are `seen`. At a motion
/// boundary, the position follows the pixels that have its own `colour`.
std::pair<Vec2f, float> stepAt(const Step& step, const Vec2f& position, const LabImage& seen,
                               const Vec4w& colour);

struct TrackCandidate
{
    Mat2f flow;
    /// Of the step that leads here.
    Mat1f confidence;
    /// In the frame where that step starts.
    Positions start;
    Mat1f shownAtStart;
    /// How many frames the step spans. It is below 1 for a guess, and negative if the frame was pulled back
    /// first.
    float span;
    bool isFromReference = false;
};

/// Continues the positions of a visit by a step from its frame to the frame with the number `now`.
TrackCandidate continued(const Visit& from, const Step& step, size_t now, const Frame& reference);

} // namespace cv::flowfields
