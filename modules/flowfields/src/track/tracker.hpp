// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

// Follows the pixels of a reference frame through a clip, and points of any frame with them, by flows that
// are chained over several gaps as in MFT (Neoral, Serych and Matas, 2024). Each frame takes three flows, and
// a selector gives each pixel the best of five positions:
//
// 1. It moves with the visible pixels of its surface. That suits it while it is hidden.
// 2. It goes on as when it was last seen. That undoes the drag of whatever has passed in front.
// 3. The flow from the last frame continues its track.
// 4. The flow from an earlier frame jumps over whatever has gone wrong since.
// 5. The frame is pulled back along the best of those, which undoes zoom and bending. The flow from the
//    reference to that image corrects the drift.
#pragma once

#include "correction.hpp"
#include "points.hpp"
#include "selector.hpp"
#include "visits.hpp"

namespace cv::flowfields {

/// Of the reference's pixels: their flow, and the probability that the frame shows them there.
struct Track
{
    Mat2f flow;
    Mat1f visibility;
};

class Tracker
{
public:
    /// Throws if the reference is bad. The selector must outlive it.
    Tracker(const Options& options, InputArray reference, const Selector& selector = Selector::builtIn());

    /// Throws, and changes nothing, if the frame is bad. Returns the reference and the frame as the stages
    /// take them, at their own size.
    FramePair follow(InputArray frame);

    /// At the frames' own size, and in memory of its own.
    Track lastTrack(bool needsVisibility) const;

    /// A point of the last frame.
    void addPoint(const Vec2f& position) { points.add(position, lastWhole, visits.last()); }
    /// All that were added, in the pixels of the last frame.
    std::vector<PointChain> lastPoints() const;

    Size frameSize() const { return input.size(); }

private:
    FramePair pairOf(const Visit& from, const Frame& to) const;
    /// The flow from the most promising of the earlier frames continues its chains. The points take those
    /// that are better.
    TrackCandidate fromEarlierFrame(const SampledFrame& sampled, Visit& now);

    /// Compares the reference with the frame as `guess` pulls it back. `best` says where that guess holds.
    TrackCandidate fromReference(const Mat2f& guess, const Positions& best, const Frame& frame,
                                 const SampledFrame& sampled, const Plan& stepPlan) const;

    Mat2f flowAtOwnSize() const;

    const Selector& selector;
    BufferPool pool;
    /// The reference as the caller gave it, and at its own size as the stages take it.
    const Mat input;
    const FramePair whole;
    const float maxMegapixels;
    /// How often the frames are halved to reach the working size.
    const int level;
    const Mat1f edgeMap = whole.level(level).edgeMap;
    /// They take frames of the working size. A correction is small, and needs few coarser levels.
    const Plan plan, planOfGaps, planOfCorrections;

    Visits visits;
    const Visit first = visits.first();
    /// The last frame at its own size.
    Frame lastWhole = whole.first;
    Mat1f lastVisibility;
    Points points{level};
    History history;
    Surfaces surfaces;
};

} // namespace cv::flowfields
