#pragma once

#include "flowfields_io/formats/points_file.hpp"
#include "flowfields_io/formats/track_table.hpp"
#include "flowfields_io/options/run_options.hpp"
#include "flowfields_io/source/source.hpp"

#include <opencv2/flowfields.hpp>

namespace flowfields::io {

/// The points of --points on their way into a tracker and out again. They count the pixels of the frames' own
/// size, and the tracker those of the size that it is given.
class PointFeed
{
public:
    /// Throws if a point is bad, or if its frame is not among those that are followed.
    PointFeed(const Source& source, const RunOptions& options, cv::Size ownSize, cv::Size trackedSize);

    /// The first and the last frame in which a point was picked. An image that is the reference has the
    /// number -1.
    int firstFrame() const { return ofFrame.begin()->first; }
    int lastFrame() const { return ofFrame.rbegin()->first; }
    bool hasPointsIn(int frame) const { return ofFrame.count(frame) > 0; }
    /// The first frame with points from this one on.
    std::optional<int> nextFrameFrom(int frame) const;

    /// For a new tracker.
    void restart() { added.clear(); }
    /// Adds the points of the frame that the tracker has last been given, and returns all points in the order
    /// of their file. Without a tracker none exists yet.
    std::vector<TrackedPoint> pointsIn(int frame, cv::optflow::FlowTracker* tracker);

private:
    std::vector<PickedPoint> points;
    /// The numbers of the points of each frame, and of those that the tracker has.
    std::map<int, std::vector<size_t>> ofFrame;
    std::vector<size_t> added;
    const cv::Size2f ownSize, trackedSize;
};

/// If only the table depends on the reference, and the user has named none, it is the first frame with
/// points.
RunOptions withReferenceOfPoints(RunOptions options, const Source& source);

} // namespace flowfields::io
