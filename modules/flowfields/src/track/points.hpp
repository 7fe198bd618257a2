// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Points of any frame. They share the flows from the last and from an earlier frame with the reference's
// pixels, and each keeps the chain of flows with the least cost. A comparison with its own patch then stops
// its drift.
#pragma once

#include "candidate.hpp"

namespace cv::flowfields {

class Points
{
public:
    /// The frames are halved `level_` times on their way to the working size.
    explicit Points(int level_) : level(level_) {}

    /// Adds a point of the last visit, in the pixels of `whole`, which is that frame at its own size.
    void add(const Vec2f& position, const Frame& whole, Visit& last);

    /// Continues the chains of a visit by a step from its frame. A hidden point goes on as it moved before,
    /// since the flow at its position is that of whatever hides it.
    std::vector<PointChain> continued(const Visit& from, const Step& step, const Visit& to) const;

    /// The pixels of the reference have a track of their own, which is a second opinion on its points.
    void consult(const Step& track, const Frame& reference, std::vector<PointChain>& chains) const;

    /// Moves each point to where its patch lies in the frame, if that is nearby and looks the same. That is a
    /// flow from the point's own frame, and so shows it again.
    void correct(const Frame& whole, std::vector<PointChain>& chains) const;

private:
    /// A point in its own frame.
    struct Origin
    {
        Vec2f position;
        Vec4w colour;
        float variance;
        Mat1f patch;
        bool isInReference;
    };

    const int level;
    std::vector<Origin> origins;
};

/// Gives each point the better of two chains to one frame.
void takeBetter(const std::vector<PointChain>& others, std::vector<PointChain>& chains);

} // namespace cv::flowfields
