#pragma once

#include "flowfields_io/formats/track_table.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "flowfields_io/views/display.hpp"

namespace flowfields::io {

/// Draws each point with its trail, as a disc while it is visible and as a ring while it is hidden. A video
/// has all frames. An image has the last frame with the whole trails.
class TrackView
{
public:
    TrackView(Path path, const Display& display, const Presentation& presentation);

    /// The frames come in their order.
    void add(int number, const cv::Mat& frame, double time, const std::vector<TrackedPoint>& points);
    void commit();

private:
    const Path path;
    std::unique_ptr<VideoWriter> video;
    Display display;
    /// As far back as a trail reaches.
    PointTracks tracks;
    cv::Mat last;
};

} // namespace flowfields::io
