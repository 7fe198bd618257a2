// Follows points that start on many different frames. A tracker for each would take too long, so they share
// two flows for each frame: that from the last frame, and that from the earlier frame which promises to help
// the most points. Each point keeps the chain of flows with the least cost, and is then compared with its
// own first appearance, which stops the drift.
#pragma once

#include "flowfields_io/settings/settings.hpp"
#include "point_tracks.hpp"
#include "points_file.hpp"

#include <deque>

namespace flowfields::io {

class LatePoints
{
public:
    /// All points have a frame. They count the pixels of a frame of `frameSize`, and the frames may have
    /// another size.
    LatePoints(const FlowFields& settings, std::vector<PickedPoint> points, cv::Size frameSize);

    /// Takes the frames in order, forwards or backwards, all of one size and type. A point is kNoPoint until
    /// its own frame has come.
    std::vector<TrackedPoint> follow(int number, const cv::Mat& frame);

private:
    struct Chain
    {
        cv::Point2f position{NAN, NAN};
        /// The sum of -log(confidence) over its steps, and the confidence of the worst.
        float cost = INFINITY, probability = 0;
    };

    struct Visit
    {
        cv::Mat frame;
        std::vector<Chain> chains;
        /// For how many frames no flow has started here.
        int rest = 0;
    };

    /// `common` receives the median motion.
    std::vector<Chain> continued(const Visit& from, const cv::Mat& frame, FlowFields& algorithm,
                                 cv::Point2f& common) const;
    /// How much cost a flow from this visit could take from the chains.
    static float promiseOf(const Visit& visit, const std::vector<Chain>& chains);
    void takeBetter(const std::vector<Chain>& others, std::vector<Chain>& chains) const;

    const std::vector<PickedPoint> points;
    const cv::Size frameSize;
    /// The first keeps each frame's descriptors for the next.
    const cv::Ptr<FlowFields> forNeighbours, forJumps;
    /// The last is the newest.
    std::deque<Visit> visits;
    /// The surroundings of each point in its own frame.
    std::vector<cv::Mat1f> appearances;
};

} // namespace flowfields::io
