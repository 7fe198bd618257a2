#pragma once

#include "display.hpp"
#include "flowfields_io/frames/frame_index.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "point_tracks.hpp"

namespace flowfields::io {

/// Draws each point with its trail, as a disc while it is visible and as a ring while it is hidden. A video
/// has all frames. An image has the last frame with the whole trails.
class TrackView
{
public:
    TrackView(Path path, const FrameIndex& source, const Presentation& presentation);

    bool showsEveryFrame() const { return video != nullptr; }
    /// The frames come in their order, once `tracks` has them. It forgets the tracks that no trail will reach
    /// again.
    void add(int number, const cv::Mat& frame, double time, PointTracks& tracks);
    void commit(const PointTracks& tracks);

private:
    const Path path;
    std::unique_ptr<VideoWriter> video;
    Display display;
    cv::Mat last;
    int lastNumber = 0;
};

} // namespace flowfields::io
