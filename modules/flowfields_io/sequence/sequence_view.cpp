#include "sequence_view.hpp"

#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/tracking/clip_reader.hpp"
#include "flowfields_io/video/video_writer.hpp"

#include <future>

namespace flowfields::io {

void writeSequenceView(const FrameIndex& source, const SequenceOptions& options,
                       const std::vector<int>& pairs, double maxMegapixels)
{
    const int count = static_cast<int>(pairs.size());
    const auto flowAt = [&](int i) { return options.storedFlow(source.nameOf(pairs[i])); };
    constexpr int kMostSurveyed = 20;
    std::vector<float> lengths;
    for (int i = 0; i < count; i += cv::divUp(count, kMostSurveyed))
        lengths.push_back(typicalLongestFlow(flowAt(i)));
    // Not the very longest, which would let one scene cut bleach the whole video.
    std::sort(lengths.begin(), lengths.end());
    const float scale = lengths.at(lengths.size() * 9 / 10);
    const auto draw = [&](int i) { return colourFlow(flowAt(i), scale); };
    // Each image is drawn while the one before is encoded.
    std::future<cv::Mat3b> next = std::async(std::launch::async, draw, 0);
    const Presentation footage = ClipReader(source, maxMegapixels).presentationAt(pairs[0]);
    // The colours are the view's own.
    Presentation shown{footage.size, footage.pixelAspect};
    shown.framesPerSecond = footage.framesPerSecond / options.stride;
    shown.hasConstantRate = footage.hasConstantRate;
    shown.start = footage.start;
    const std::unique_ptr<VideoWriter> video = openVideoWriter(options.view, shown);
    for (int i = 0; i < count; ++i)
    {
        const cv::Mat3b image = next.get();
        if (i + 1 < count)
            next = std::async(std::launch::async, draw, i + 1);
        video->add(image, footage.timeOf(pairs[i]));
    }
    video->commit();
}

} // namespace flowfields::io
