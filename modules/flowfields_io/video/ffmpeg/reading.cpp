#include "conversion.hpp"
#include "decoder.hpp"
#include "demuxer.hpp"
#include "flowfields_io/video/video_reader.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

namespace flowfields::io {
namespace {

/// Packets are known by their places in the index.
class IndexedReader
{
public:
    IndexedReader(Path path_, VideoIndex index_, double maxMegapixels_, bool keepsDamaged_)
        : path(std::move(path_)), index(std::move(index_)), maxMegapixels(maxMegapixels_),
          keepsDamaged(keepsDamaged_)
    {
        for (int i = 0; i < static_cast<int>(index.packets.size()); ++i)
        {
            if (index.packets[i].frame >= 0)
                packetsOfFrames.emplace_back(index.packets[i].frame, i);
            if (index.packets[i].isKey || i == 0)
                keys.push_back(i);
            if (index.packets[i].isStart || i == 0)
                starts.push_back(i);
            if (index.packets[i].isDamaged)
                damaged.insert(i);
        }
        std::sort(packetsOfFrames.begin(), packetsOfFrames.end());
    }

    SourceFrame read(int number)
    {
        const auto found =
            std::lower_bound(packetsOfFrames.begin(), packetsOfFrames.end(), std::pair(number, 0));
        if (found == packetsOfFrames.end() || found->first != number)
            return {};
        const int packet = found->second, start = startOf(packet), key = cleanKeyOf(packet, start);
        if (!decoder || start < startedAt || start > nextPacket || number <= lastNumber)
            startAt(start, Approach::Seek);
        if (dependsOnDamage(packet, key) && !keepsDamaged)
            return {};
        lastNumber = number;
        Owned<AVFrame> frame = decodeUpTo(packet);
        if ((!frame || dependsOnDamage(packet, key)) && hasJumped && start == startedAt)
        {
            // The seek may have gone astray, or have passed a header.
            startAt(upTo(starts, start - 1), Approach::ReadFromBeginning);
            frame = decodeUpTo(packet);
        }
        const bool isDamaged = dependsOnDamage(packet, key);
        if (!frame || (isDamaged && !keepsDamaged))
            return {};
        return {converter.convert(*frame, orientationOf(demuxer->displayMatrix())), {}, isDamaged};
    }

private:
    static int upTo(const std::vector<int>& places, int packet)
    {
        return *(std::upper_bound(places.begin(), places.end(), std::max(packet, 0)) - 1);
    }

    int keyUpTo(int packet) const { return upTo(keys, packet); }

    /// As VideoIndex::startOf, in a time that does not grow with the video.
    int startOf(int packet) const
    {
        const int last = upTo(starts, packet);
        return index.packets[packet].isLeading ? upTo(starts, last - 1) : last;
    }

    /// Damage before this key does not reach the packet. A gradual refresh is complete at the next key.
    int cleanKeyOf(int packet, int start) const
    {
        const int lastKey = keyUpTo(packet),
                  key = index.packets[packet].isLeading ? keyUpTo(lastKey - 1) : lastKey;
        return std::max(index.packets[key].isStart ? key : keyUpTo(key - 1), start);
    }

    /// Gives a packet the LastingData that it would have if the file were read from its beginning. The packet
    /// at which decoding starts also gets that of all earlier packets. After a seek, the demuxer may attach
    /// too little of it, or outdated data.
    void restoreLastingData(AVPacket& packet) const
    {
        const int number = index.firstPacket + nextPacket;
        const auto last = std::make_reverse_iterator(
            std::partition_point(index.lasting.begin(), index.lasting.end(),
                                 [&](const LastingData& data) { return data.packet <= number; }));
        for (const AVPacketSideDataType kind : kLastingKinds)
        {
            size_t ownSize = 0;
            const bool hasOwn = av_packet_get_side_data(&packet, kind, &ownSize) != nullptr;
            const bool wantsAny = hasOwn || nextPacket == startedAt;
            for (auto data = last; data != index.lasting.rend() && (wantsAny || data->packet == number);
                 ++data)
                if (data->kind == kind)
                {
                    uint8_t* place = av_packet_new_side_data(&packet, kind, data->bytes.size());
                    if (!place)
                        throw std::bad_alloc();
                    std::copy(data->bytes.begin(), data->bytes.end(), place);
                    break;
                }
        }
    }

    bool dependsOnDamage(int packet, int key) const
    {
        // No frame after a key depends on that key's leading ones.
        return std::any_of(damaged.lower_bound(key), damaged.upper_bound(packet), [&](int i) {
            return i == packet || !index.packets[i].isLeading || keyUpTo(i) != key;
        });
    }

    enum class Approach
    {
        Seek,
        ReadFromBeginning
    };

    void startAt(int key, Approach approach)
    {
        // What the decoder reported may have come from where it started.
        for (int i = startedAt; i < std::min(nextPacket, static_cast<int>(index.packets.size())); ++i)
            if (!index.packets[i].isDamaged)
                damaged.erase(i);
        const int packetsBefore = index.firstPacket + key;
        hasJumped = approach == Approach::Seek && packetsBefore > 0;
        if (hasJumped && !demuxer)
            demuxer.emplace(path, maxMegapixels);
        pending = hasJumped ? demuxer->seek(index.packets[key]) : nullptr;
        if (!pending)
        {
            demuxer.emplace(path, maxMegapixels);
            for (int i = 0; i < packetsBefore; ++i)
                demuxer->next();
        }
        decoder.emplace(demuxer->stream(), maxMegapixels, path);
        frames.clear();
        startedAt = nextPacket = key;
    }

    /// Null if the decoder passes over the packet's frame.
    Owned<AVFrame> decodeUpTo(int packet)
    {
        const int count = static_cast<int>(index.packets.size());
        while (true)
        {
            for (; !frames.empty(); frames.pop_front())
            {
                const int64_t own = frames.front()->pts;
                if (own < 0 || own >= count)
                    continue;
                if (Decoder::isPatched(*frames.front()))
                    damaged.insert(static_cast<int>(own));
                if (index.packets[own].frame > index.packets[packet].frame)
                    return nullptr;
                if (own == packet)
                {
                    Owned<AVFrame> frame = std::move(frames.front());
                    frames.pop_front();
                    return frame;
                }
            }
            if (nextPacket > count)
                return nullptr;
            AVPacket* next = nextPacket == count ? nullptr
                             : pending           ? std::exchange(pending, nullptr)
                                                 : demuxer->next();
            const bool isExpected =
                nextPacket == count || (next && next->size == index.packets[nextPacket].size);
            if (next)
                restoreLastingData(*next);
            if (!decoder->decode(next, nextPacket, frames) || !isExpected)
                damaged.insert(nextPacket);
            ++nextPacket;
        }
    }

    const Path path;
    const VideoIndex index;
    const double maxMegapixels;
    const bool keepsDamaged;
    std::vector<std::pair<int, int>> packetsOfFrames;
    std::vector<int> keys, starts;
    std::set<int> damaged;

    std::optional<Demuxer> demuxer;
    std::optional<Decoder> decoder;
    FrameConverter converter;
    /// The packet that a seek has found, until it is decoded.
    AVPacket* pending = nullptr;
    std::deque<Owned<AVFrame>> frames;
    int startedAt = 0, nextPacket = 0, lastNumber = -1;
    bool hasJumped = false;
};

} // namespace

VideoReader openVideoReader(const Path& path, VideoIndex index, double maxMegapixels, bool keepsDamaged)
{
    return [reader = std::make_shared<IndexedReader>(path, std::move(index), maxMegapixels, keepsDamaged)](
               int frame) { return reader->read(frame); };
}

} // namespace flowfields::io
