#include "flow_video.hpp"

#include "file_sink.hpp"
#include "flowfields_io/views/flow_view.hpp"

#include <future>

namespace flowfields::io {
namespace {

constexpr int kMostSurveyed = 20;
constexpr const char* kViewComment = "Optical flow by flowfields";

/// Not the very longest, which would let one scene cut bleach the whole video.
float scaleFor(std::vector<float> lengths)
{
    std::sort(lengths.begin(), lengths.end());
    return lengths.at(lengths.size() * 9 / 10);
}

std::unique_ptr<VideoWriter> openView(const RunOptions& options, const Presentation& footage)
{
    // The colours are the view's own.
    Presentation shown{footage.size, footage.pixelAspect};
    shown.framesPerSecond = footage.framesPerSecond / options.stride;
    shown.hasConstantRate = footage.hasConstantRate;
    shown.start = footage.start;
    shown.comment = kViewComment;
    return openVideoWriter(options.view, shown);
}

} // namespace

FlowVideo::FlowVideo(const RunOptions& options, const Presentation& footage)
    : Sink(Content::Flow), video(openView(options, footage))
{
}

void FlowVideo::take(const Result& result)
{
    const cv::Mat& flow = result.flow;
    if (flow.empty())
        return;
    constexpr size_t kMostWaitingPixels = 42'000'000;
    waiting.push_back({flow, typicalLongestFlow(flow), result.time});
    if (waiting.size() < kMostSurveyed && (waiting.size() + 1) * flow.total() < kMostWaitingPixels)
        return;
    adaptScale();
    drawOldest();
}

void FlowVideo::finish(Report&)
{
    if (scale == 0)
        adaptScale();
    while (!waiting.empty())
        drawOldest();
    video->commit();
}

void FlowVideo::adaptScale()
{
    std::vector<float> lengths(waiting.size());
    std::transform(waiting.begin(), waiting.end(), lengths.begin(), std::mem_fn(&Waiting::length));
    scale = std::max(scale, scaleFor(lengths));
}

void FlowVideo::drawOldest()
{
    video->add(colourFlow(waiting.front().flow, scale), waiting.front().time);
    waiting.pop_front();
}

void drawStoredFlows(Source& source, const RunOptions& options, const std::vector<int>& pairs)
{
    const int count = static_cast<int>(pairs.size());
    const auto flowAt = [&](int i) { return storedFlow(options, source.nameOf(pairs[i])); };
    std::vector<float> lengths;
    for (int i = 0; i < count; i += cv::divUp(count, kMostSurveyed))
        lengths.push_back(typicalLongestFlow(flowAt(i)));
    const auto draw = [&, scale = scaleFor(lengths)](int i) { return colourFlow(flowAt(i), scale); };
    // Each image is drawn while the one before is encoded.
    std::future<cv::Mat3b> next = std::async(std::launch::async, draw, 0);
    const Presentation& footage = source.presentation(pairs[0]);
    const std::unique_ptr<VideoWriter> video = openView(options, footage);
    for (int i = 0; i < count; ++i)
    {
        const cv::Mat3b image = next.get();
        if (i + 1 < count)
            next = std::async(std::launch::async, draw, i + 1);
        video->add(image, footage.timeOf(pairs[i]));
    }
    video->commit();
}

bool isFlowVideo(const Path& path)
{
    return commentOfVideo(path) == kViewComment;
}

} // namespace flowfields::io
