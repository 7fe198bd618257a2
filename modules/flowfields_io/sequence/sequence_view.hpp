#pragma once

#include "flowfields_io/frames/frame_index.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "sequence_options.hpp"

#include <deque>

namespace flowfields::io {

/// Shows flows as a video while they come. The colour scale is taken from the next few flows, and only ever
/// grows.
class FlowVideo
{
public:
    FlowVideo(const SequenceOptions& options, const Presentation& footage);

    /// It keeps `flow` for a while. `time` is when the source shows the flow's frame.
    void add(const cv::Mat2f& flow, double time);
    void commit();

private:
    struct Waiting
    {
        cv::Mat2f flow;
        float length;
        double time;
    };

    void adaptScale();
    void drawOldest();

    const std::unique_ptr<VideoWriter> video;
    std::deque<Waiting> waiting;
    float scale = 0;
};

/// Shows the pairs' flow files as a video with one colour scale.
void writeSequenceView(const FrameIndex& source, const SequenceOptions& options,
                       const std::vector<int>& pairs, double maxMegapixels);

/// Whether the file is a video that one of these two has written.
bool isFlowVideo(const Path& path);

} // namespace flowfields::io
