#include "sequence_view.hpp"

#include "flowfields_io/flows/flow_files.hpp"
#include "flowfields_io/flows/flow_view.hpp"
#include "flowfields_io/video/video_writer.hpp"

namespace tools {

void writeSequenceView(const Path& path, const Catalogue& source, const SequenceOptions& options,
                       const std::vector<int>& pairs)
{
    const int count = static_cast<int>(pairs.size());
    const auto flowAt = [&](int i) {
        return readFlow(options.fileOf(Content::Flow, source.nameOf(pairs[i])), options.bound);
    };
    std::vector<float> lengths(count);
    for (int i = 0; i < count; ++i)
        lengths[i] = typicalLongestFlow(flowAt(i));
    // Not the very longest, which would let one scene cut bleach the whole video.
    std::sort(lengths.begin(), lengths.end());
    const float scale = lengths.at(lengths.size() * 9 / 10);
    writeVideo(
        path, count, [&](int i) { return colourFlow(flowAt(i), scale); },
        source.framesPerSecond() / options.stride);
}

} // namespace tools
