#pragma once

#include "flowfields_io/source/source.hpp"
#include "flowfields_io/video/video_writer.hpp"
#include "sink.hpp"

#include <deque>

namespace flowfields::io {

/// Shows flows as a video while they come. The colour scale is taken from the next few flows, and only ever
/// grows.
class FlowVideo final : public Sink
{
public:
    FlowVideo(const RunOptions& options, const Presentation& footage);

    void take(const Result& result) override;
    void finish(Report& report) override;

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
void drawStoredFlows(Source& source, const RunOptions& options, const std::vector<int>& pairs);

/// Whether the file is a video that one of these two has written.
bool isFlowVideo(const Path& path);

} // namespace flowfields::io
