#pragma once

#include "late_points.hpp"
#include "reference.hpp"

namespace flowfields::io {

/// The points of --points on their way to the table and the view. Those of the reference move with the
/// tracker's flow, and the others are LatePoints.
class PointRun
{
public:
    /// Throws if a point is bad, or if its frame is not among those that are followed.
    PointRun(const FrameIndex& source, const SequenceOptions& options, const FlowFields& settings,
             cv::Size frameSize);

    /// The frame in which most points were picked, which is the best reference.
    static int commonestFrameOf(const SequenceOptions& options);

    bool needsTracker() const { return !ofReference.empty(); }
    bool hasLatePoints() const { return !late.empty(); }

    /// Follows the late points through a source that can be read in any order, both ways. `frameAt` is empty
    /// for a bad frame.
    void followLatePoints(const std::vector<int>& frames, const std::function<cv::Mat(int)>& frameAt);

    /// The points in one frame. The flow is empty in the reference itself. Of a stream, the frames come in
    /// their order.
    std::vector<TrackedPoint> positionsIn(int number, const cv::Mat& frame, const cv::Mat2f& flow,
                                          const cv::Mat1f& visibility);

    void add(int number, const std::vector<TrackedPoint>& positions);
    /// Once the frames up to the reference were added, each row is written as it is found.
    void beginTable();
    void commitTable();
    /// A message if a stream has ended before the frame of some point.
    std::optional<std::string> unreached() const;

    /// Those that wait for the table, and all that a view will show.
    PointTracks tracks;

private:
    const FrameIndex& source;
    const SequenceOptions& options;
    const FlowFields& settings;
    const cv::Size frameSize;
    /// For each point of the file, whether it is a late one.
    std::vector<bool> isLate;
    std::vector<cv::Point2f> ofReference;
    std::vector<PickedPoint> late;
    PointTracks lateTracks;
    std::optional<LatePoints> liveFollower;
    std::optional<TrackTable> table;
};

} // namespace flowfields::io
