#include "conversion.hpp"
#include "decoder.hpp"
#include "demuxer.hpp"
#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/fingerprint.hpp"
#include "flowfields_io/video/video_stream.hpp"
#include "timing.hpp"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <map>
#include <utility>

namespace flowfields::io {
namespace {

FrameDigest digestOf(const AVFrame& frame, const cv::Matx22d& orientation)
{
    const auto format = static_cast<AVPixelFormat>(frame.format);
    std::string bytes(std::max(av_image_get_buffer_size(format, frame.width, frame.height, 1), 0), '\0');
    av_image_copy_to_buffer(reinterpret_cast<uint8_t*>(bytes.data()), static_cast<int>(bytes.size()),
                            frame.data, frame.linesize, format, frame.width, frame.height, 1);
    FrameDigest digest{fingerprintOfBytes(bytes) + cv::format(" %d", frame.width), {}};
    for (const double value : orientation.val)
        digest.fingerprint += cv::format(" %d", cvRound(1000 * value));

    constexpr int kRows = 32;
    const size_t length = std::max(av_image_get_linesize(format, frame.width, 0), 0);
    for (int i = 0; i < kRows && !bytes.empty(); ++i)
        digest.sampledRows.append(bytes, i * frame.height / kRows * length, length);
    return digest;
}

/// It judges damage as a file's index does, but by what has come so far alone.
class ForwardReader final : public VideoStream
{
public:
    ForwardReader(InputStream& input_, double maxMegapixels)
        : input(input_), riffLength(8 + numberAt(input.peek(8), 4, 4, ByteOrder::Little)),
          demuxer(input, maxMegapixels), decoder(demuxer.stream(), maxMegapixels, input.name())
    {
    }

    std::optional<StreamedFrame> next(bool wantsPixels) override
    {
        while (lostBefore == 0 && !waiting)
        {
            while (frames.empty() && !hasEnded)
                decodePacket();
            if (frames.empty())
                return {};
            if (packets.count(frames.front()->pts))
                awaitTurn(std::move(frames.front()));
            frames.pop_front();
        }
        if (lostBefore > 0)
        {
            --lostBefore;
            clock.advance(AV_NOPTS_VALUE);
            return StreamedFrame{SourceFrame(), {}, clock.seconds()};
        }
        const Owned<AVFrame> frame = std::move(waiting);
        const Packet& own = packets.at(frame->pts);
        clock.advance(own.time == AV_NOPTS_VALUE || demuxer.hasFormat("avi") ? frame->pkt_dts : own.time);
        if (shown.size.empty())
            takePresentation(*frame);
        const cv::Matx22d orientation = orientationOf(demuxer.displayMatrix());
        StreamedFrame found{SourceFrame(), digestOf(*frame, orientation), clock.seconds()};
        found.frame.pixels = wantsPixels ? converter.convert(*frame, orientation) : cv::Mat();
        found.frame.isDamaged = own.isTainted;
        return found;
    }

    Presentation presentation() const override { return shown; }
    bool isCutShort() const override { return endsInDamage && !input.wasStopped(); }

private:
    struct Packet
    {
        int64_t time;
        bool isKey, isDamaged;
        /// Whether it is damaged, or depends on a packet that is.
        bool isTainted;
    };

    void takePresentation(AVFrame& first)
    {
        shown = demuxer.presentation(&first);
        shown.start = clock.seconds();
        // No other format promises in its header that the rate will stay.
        shown.hasConstantRate = demuxer.hasFormat("yuv4mpegpipe");
    }

    /// The header of an AVI file counts ticks, of which a frame may last several.
    bool lacksStatedFrames() const
    {
        if (!demuxer.hasFormat("avi"))
            return packetCount < demuxer.statedFrames();
        return lastDecodingTime + lastDecodingStep < demuxer.statedFrames() && input.position() != riffLength;
    }

    void decodePacket()
    {
        AVPacket* packet = demuxer.next();
        // An interruption may have cut the packet.
        if (input.wasStopped() && demuxer.foundDamage())
            packet = nullptr;
        if (!packet)
        {

            endsInDamage = demuxer.foundDamage() ||
                           (!packets.empty() && packets.rbegin()->second.isDamaged) || lacksStatedFrames();
            hasEnded = true;
            decoder.decode(nullptr, 0, frames);
            return;
        }
        if (demuxer.hasFormat("avi"))
            lastDecodingStep =
                std::max<int64_t>(packet->dts - std::exchange(lastDecodingTime, packet->dts), 1);
        // The numbers only have to tell the packets in the decoder apart, so they may start anew.
        if (packetCount == INT_MAX)
            packetCount = 0;
        const int number = packetCount++;
        packets[number] = {packet->pts, (packet->flags & AV_PKT_FLAG_KEY) != 0, demuxer.foundDamage(), false};
        packets.erase(number - kRemembered);
        const bool isWhole = decoder.decode(packet, number, frames);
        // A recording may begin anywhere, and what comes before its first frame is not damaged.
        packets[number].isDamaged |= !isWhole && (hasBegun || packets[number].isKey);
        hasBegun |= packets[number].isKey;
        spreadDamage(number);
    }

    /// Damage reaches up to the next key, and the frames after that key which are shown before it.
    void spreadDamage(int64_t from)
    {
        for (auto own = packets.find(from); own != packets.end(); ++own)
        {
            Packet& packet = own->second;
            auto key = own;
            while (key != packets.begin() && !key->second.isKey)
                --key;
            const bool isLeading =
                key->second.isKey && packet.time != AV_NOPTS_VALUE && packet.time < key->second.time;
            const auto follows = [&](auto later) {
                return later != packets.begin() && std::prev(later)->second.isTainted;
            };
            // No other frame depends on those leading ones.
            auto before = own;
            while (!isLeading && before != key && std::prev(before)->second.time < key->second.time)
                --before;
            packet.isTainted =
                packet.isDamaged || (!packet.isKey && follows(before)) || (isLeading && follows(key));
        }
    }

    /// A gap in time is a variable frame rate, unless there is damage near it.
    void awaitTurn(Owned<AVFrame> frame)
    {
        Packet& own = packets.at(frame->pts);
        own.isDamaged |= Decoder::isPatched(*frame);
        spreadDamage(frame->pts);
        const bool isNearDamage = std::any_of(packets.lower_bound(frame->pts - kReordering), packets.end(),
                                              [](const auto& packet) { return packet.second.isDamaged; });
        const int gap = framesBetween(lastTime, own.time, step);
        // Times that only count the packets are not in the order of the frames.
        hasTimesInOrder &= own.time > lastTime || own.isKey;
        if (isNearDamage && hasTimesInOrder &&
            gap * step * av_q2d(demuxer.stream().time_base) <= kLongestLossSeconds)
            lostBefore = gap;
        else if (lastTime != AV_NOPTS_VALUE && own.time > lastTime && !isNearDamage)
            step = static_cast<double>(own.time - lastTime);
        lastTime = own.time;
        waiting = std::move(frame);
    }

    static constexpr int kRemembered = 4 * kReordering;

    InputStream& input;
    /// How many bytes the stream states, if it is an AVI file.
    const uint64_t riffLength;
    Demuxer demuxer;
    Decoder decoder;
    FrameClock clock{demuxer};
    Presentation shown;
    FrameConverter converter;
    /// The last few, by their numbers.
    std::map<int64_t, Packet> packets;
    std::deque<Owned<AVFrame>> frames;
    /// The next frame, which comes after so many lost ones.
    Owned<AVFrame> waiting;
    int lostBefore = 0, packetCount = 0;
    int64_t lastTime = AV_NOPTS_VALUE, lastDecodingTime = 0, lastDecodingStep = 1;
    /// Between the last two sound frames, in the stream's unit.
    double step = INFINITY;
    bool hasBegun = false, hasEnded = false, endsInDamage = false, hasTimesInOrder = true;
};

} // namespace

std::unique_ptr<VideoStream> openVideoStream(InputStream& input, double maxMegapixels)
{
    return std::make_unique<ForwardReader>(input, maxMegapixels);
}

} // namespace flowfields::io
