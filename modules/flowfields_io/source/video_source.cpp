#include "video_source.hpp"

#include <utility>

namespace flowfields::io {
namespace {

Calibration calibrationOfVideo(const Presentation& video)
{
    constexpr uint16_t kNoUnit = 1;
    Calibration calibration{cv::Vec2d(1, video.pixelAspect), kNoUnit};
    if (video.hasConstantRate)
        calibration.add("finterval", 1 / video.framesPerSecond);
    if (!video.primaries.empty())
        calibration.add("color_primaries", video.primaries);
    if (!video.transfer.empty())
        calibration.add("color_transfer", video.transfer);
    return calibration;
}

template <typename AnyPacking>
void transferIndex(AnyPacking& values, VideoIndex& index)
{
    Presentation& shown = index.presentation;
    values(index.firstPacket, index.frames, shown.size.width, shown.size.height, shown.pixelAspect,
           shown.matrix, shown.primaries, shown.transfer, shown.isYuv, shown.framesPerSecond,
           shown.hasConstantRate, shown.start);
    values.list(shown.times, [&](double& time) { values(time); });
    values.list(index.packets, [&](PacketEntry& p) {
        values(p.position, p.time, p.size, p.frame, p.isKey, p.isStart, p.isLeading, p.isDamaged);
    });
    values.list(index.lasting, [&](LastingData& data) { values(data.packet, data.kind, data.bytes); });
}

} // namespace

SourceFrame DecodedSource::read(int frame)
{
    SourceFrame part = decoded(frame);
    part.pixels = chosenPart(part.pixels, options.choice, path);
    return part;
}

WholeFrame DecodedSource::readWhole(int frame)
{
    Bands page = bandsOfImage(decoded(frame).pixels);
    page.calibration = calibrationOfVideo(presentation(frame));
    return {page};
}

const SourceFrame& VideoSource::decoded(int frame)
{
    if (frame == lastNumber)
        return last;
    if (!reader)
        reader = openVideoReader(path, index, options.maxMegapixels, options.choice.keepsDamaged);
    if (frame >= backwards.start && frame < backwards.end)
    {
        if (!kept.count(frame))
            keepGroupUpTo(frame);
        last = kept.at(frame).first;
        last.pixels = kept.extract(frame).mapped().second();
        backwards.end = frame;
    }
    else
    {
        kept.clear();
        store.reset();
        backwards = {};
        last = reader(frame);
    }

    lastNumber = frame;
    return last;
}

void VideoSource::expectBackwards(cv::Range frames, const Path& folder)
{
    kept.clear();
    store.emplace(folder / "decoded.frames");
    backwards = frames;
}

int VideoSource::firstOfGroup(int frame) const
{
    const auto packet = std::find_if(index.packets.begin(), index.packets.end(),
                                     [&](const PacketEntry& entry) { return entry.frame == frame; });
    if (packet == index.packets.end())
        return frame;
    return std::clamp(index.packets[index.startOf(static_cast<int>(packet - index.packets.begin()))].frame, 0,
                      frame);
}

void VideoSource::keepGroupUpTo(int frame)
{
    constexpr double kMostKept = 4e9;
    double bytes = 0;
    kept.clear();
    for (int number = std::max(firstOfGroup(frame), backwards.start); number <= frame; ++number)
        if ((frame - number) * bytes <= kMostKept)
        {
            auto& [own, pixels] = kept[number];
            own = reader(number);
            bytes = static_cast<double>(own.pixels.total() * own.pixels.elemSize());
            pixels = store.value().keep(std::exchange(own.pixels, {}));
        }
}

void VideoSource::close()
{
    reader = {};
    last = {};
    lastNumber = -1;
}

std::vector<std::string> VideoSource::shortfallsBefore(int frame) const
{
    if (index.shortfall.empty() || frame < count())
        return {};
    return {path.string() + ": " + index.shortfall};
}

void VideoSource::watchFrames(const DigestCallback& callback)
{
    for (size_t frame = 0; frame < digests.size(); ++frame)
        callback(static_cast<int>(frame), digests[frame]);
}

std::string VideoSource::packed(cv::Range frames) const
{
    VideoIndex part = frames.size() == count() ? index : index.slice(frames);
    Packer values;
    values(kind);
    transferIndex(values, part);
    return values.text.str();
}

VideoIndex VideoSource::unpackIndex(Unpacker& values)
{
    VideoIndex found;
    transferIndex(values, found);
    return found;
}

} // namespace flowfields::io
