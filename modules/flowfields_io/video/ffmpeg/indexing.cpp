// Most videos have one packet per frame, whose times give the order. The others are decoded once to find out.
#include "conversion.hpp"
#include "decoder.hpp"
#include "demuxer.hpp"
#include "timing.hpp"

#include <algorithm>

namespace flowfields::io {
namespace {

/// What the container alone says.
struct Survey
{
    VideoIndex index;
    /// Of each packet: when it is shown, and whether an edit list hides it.
    std::vector<int64_t> showTimes;
    std::vector<bool> isHidden;
    bool endsInDamage = false;
    /// Whether the codec reorders frames, while the times only count the packets. Some writers make that
    /// mistake.
    bool hasTimesOfPackets = false;
};

/// Finds the starts: the key frames that really hold a whole image. A container may also mark others as
/// keys.
class StartFinder
{
public:
    explicit StartFinder(const AVCodecParameters& codec)
        : parser(av_parser_init(codec.codec_id), av_parser_close)
    {
        const AVCodecDescriptor* kind = avcodec_descriptor_get(codec.codec_id);
        trustsKeys = (kind && (kind->props & AV_CODEC_PROP_INTRA_ONLY)) ||
                     codec.codec_id == AV_CODEC_ID_AV1 || codec.codec_id == AV_CODEC_ID_FFV1 ||
                     codec.codec_id == AV_CODEC_ID_PNG;
        const bool isParsed = codec.codec_id == AV_CODEC_ID_H264 || codec.codec_id == AV_CODEC_ID_HEVC ||
                              codec.codec_id == AV_CODEC_ID_MPEG2VIDEO ||
                              codec.codec_id == AV_CODEC_ID_MPEG4 || codec.codec_id == AV_CODEC_ID_VP9;
        if (parser && isParsed && avcodec_parameters_to_context(context.get(), &codec) >= 0)
            parser->flags |= PARSER_FLAG_COMPLETE_FRAMES;
        else
            parser.reset();
    }

    /// Of other codecs only the decoder can tell.
    bool isStart(const AVPacket& key) const
    {
        if (!parser)
            return trustsKeys;
        const LogListener silence;
        uint8_t* unused = nullptr;
        int size = 0;
        parser->pict_type = AV_PICTURE_TYPE_NONE;
        av_parser_parse2(parser.get(), context.get(), &unused, &size, key.data, key.size, key.pts, key.dts,
                         key.pos);
        return parser->pict_type == AV_PICTURE_TYPE_I;
    }

private:
    std::unique_ptr<AVCodecParserContext, void (*)(AVCodecParserContext*)> parser;
    const Owned<AVCodecContext> context = owned(avcodec_alloc_context3(nullptr));
    bool trustsKeys;
};

void noteLastingData(const AVPacket& packet, VideoIndex& index)
{
    for (const AVPacketSideDataType kind : kLastingKinds)
    {
        size_t size = 0;
        const uint8_t* data = av_packet_get_side_data(&packet, kind, &size);
        if (!data)
            continue;
        const std::string bytes(data, data + size);
        if (std::vector<LastingData>& all = index.lasting;
            all.empty() || all.back().kind != kind || all.back().bytes != bytes)
            all.push_back({static_cast<int>(index.packets.size()), kind, bytes});
    }
}

Survey surveyPackets(Demuxer& demuxer)
{
    Survey survey;
    const bool isReordered = demuxer.stream().codecpar->video_delay > 0;
    const StartFinder starts(*demuxer.stream().codecpar);
    while (const AVPacket* packet = demuxer.next())
    {
        noteLastingData(*packet, survey.index);
        const bool isKey = (packet->flags & AV_PKT_FLAG_KEY) != 0;
        survey.index.packets.push_back(
            {packet->pos, packet->dts != AV_NOPTS_VALUE ? packet->dts : packet->pts, packet->size, -1, isKey,
             isKey && starts.isStart(*packet), false, demuxer.foundDamage()});
        survey.showTimes.push_back(packet->pts != AV_NOPTS_VALUE || isReordered ? packet->pts : packet->dts);
        survey.isHidden.push_back((packet->flags & AV_PKT_FLAG_DISCARD) != 0);
    }
    survey.endsInDamage = demuxer.foundDamage();
    survey.hasTimesOfPackets =
        isReordered && std::is_sorted(survey.showTimes.begin(), survey.showTimes.end());
    return survey;
}

/// The median step between times, in the stream's unit. At least 1.
double usualStep(const std::vector<int64_t>& times)
{
    std::vector<double> steps;
    for (size_t i = 1; i < times.size(); ++i)
        if (times[i - 1] != AV_NOPTS_VALUE && times[i] > times[i - 1])
            steps.push_back(static_cast<double>(times[i]) - static_cast<double>(times[i - 1]));
    std::sort(steps.begin(), steps.end());
    return steps.empty() ? 1 : steps[(steps.size() - 1) / 2];
}

bool hasOneFramePerPacket(const AVCodecParameters& codec, const std::vector<PacketEntry>& packets)
{
    // MPEG-4 has tiny packets that stand for no frame.
    constexpr int kLargestPlaceholder = 20;
    const AVCodecDescriptor* kind = avcodec_descriptor_get(codec.codec_id);
    switch (codec.codec_id)
    {
    case AV_CODEC_ID_H264:
    case AV_CODEC_ID_HEVC:
        // Each field of an interlaced frame may have its own packet.
        return codec.field_order == AV_FIELD_UNKNOWN || codec.field_order == AV_FIELD_PROGRESSIVE;
    case AV_CODEC_ID_MPEG4:
        return std::all_of(packets.begin(), packets.end(),
                           [](const PacketEntry& p) { return p.size > kLargestPlaceholder; });
    case AV_CODEC_ID_AV1:
    case AV_CODEC_ID_FFV1:
    case AV_CODEC_ID_MPEG2VIDEO:
    case AV_CODEC_ID_VP9:
        return true;
    default:
        return kind && (kind->props & AV_CODEC_PROP_INTRA_ONLY);
    }
}

/// The packets of the frames in the order of their times. Empty if that may not be what a decoder gives.
std::vector<int> orderByTimes(const Survey& survey, const Demuxer& demuxer)
{
    const std::vector<PacketEntry>& packets = survey.index.packets;
    const std::vector<int64_t>& times = survey.showTimes;
    if (packets.empty() || !packets[0].isKey || survey.endsInDamage || survey.hasTimesOfPackets ||
        !hasOneFramePerPacket(*demuxer.stream().codecpar, packets))
        return {};
    std::vector<int> order;
    for (int i = 0; i < static_cast<int>(packets.size()); ++i)
    {
        if (packets[i].isDamaged || times[i] == AV_NOPTS_VALUE ||
            (!survey.isHidden[i] && times[i] < times[0]) ||
            (i >= kReordering && times[i] < times[i - kReordering]))
            return {};
        if (!survey.isHidden[i])
            order.push_back(i);
    }
    std::sort(order.begin(), order.end(), [&](int a, int b) { return times[a] < times[b]; });
    std::vector<int64_t> sorted(order.size());
    std::transform(order.begin(), order.end(), sorted.begin(), [&](int i) { return times[i]; });
    const double step = usualStep(sorted);
    // A broadcast format can lose packets without a trace but the gap.
    for (size_t i = 1; i < sorted.size(); ++i)
        if (sorted[i] == sorted[i - 1] ||
            (demuxer.isBroadcast() && framesBetween(sorted[i - 1], sorted[i], step) > 0))
            return {};
    return order;
}

/// Where two recordings are joined, a broadcast format reports a loss just before the second one's first key.
/// Other losses may be reported a packet early.
void reviseBroadcastDamage(std::vector<PacketEntry>& packets, double longestLoss)
{
    std::vector<int64_t> times(packets.size());
    std::transform(packets.begin(), packets.end(), times.begin(),
                   [](const PacketEntry& p) { return p.time; });
    const double step = usualStep(times);
    for (size_t i = packets.size(); i-- > 0;)
    {
        bool isJoint = false;
        for (size_t key = std::max<size_t>(i, 1); key < std::min(i + 3, packets.size()); ++key)
            if (const int lost = framesBetween(times[key - 1], times[key], step); packets[key].isKey)
                isJoint |= lost == 0 || lost * step > longestLoss;
        packets[i].isDamaged &= !isJoint;
        if (packets[i].isDamaged && i + 1 < packets.size())
            packets[i + 1].isDamaged = true;
    }
}

/// The packets of the frames that a decoder gives, with their times in `times`. Marks the damage that it
/// finds.
std::vector<int> orderByDecoding(Survey& survey, const Path& path, double maxMegapixels,
                                 std::vector<int64_t>& times)
{
    std::vector<PacketEntry>& packets = survey.index.packets;
    const bool hasTimes = std::count(survey.showTimes.begin(), survey.showTimes.end(), AV_NOPTS_VALUE) == 0;
    Demuxer demuxer(path, maxMegapixels);
    Decoder decoder(demuxer.stream(), maxMegapixels, path);
    const int count = static_cast<int>(packets.size());
    std::vector<int> order;
    for (int i = 0; i <= count; ++i)
    {
        std::deque<Owned<AVFrame>> frames;
        AVPacket* packet = i < count ? demuxer.next() : nullptr;
        if (!decoder.decode(packet, i, frames) && packet)
            packets[i].isDamaged = true;
        for (const Owned<AVFrame>& frame : frames)
            if (frame->pts >= 0 && frame->pts < count)
            {
                order.push_back(static_cast<int>(frame->pts));
                times.push_back(hasTimes ? survey.showTimes[frame->pts] : frame->pkt_dts);
                PacketEntry& own = packets[frame->pts];
                own.isDamaged |= Decoder::isPatched(*frame);
                own.isStart |= own.isKey && frame->pict_type == AV_PICTURE_TYPE_I;
            }
    }
    if (hasTimes && survey.hasTimesOfPackets)
        std::sort(times.begin(), times.end());
    return order;
}

/// A gap in time is a variable frame rate, unless there is damage near it.
void numberFrames(Survey& survey, const std::vector<int>& order, const std::vector<int64_t>& times,
                  double longestLoss)
{
    std::vector<PacketEntry>& packets = survey.index.packets;
    const int count = static_cast<int>(packets.size());
    const auto isNearDamage = [&](int one, int other) {
        const int start = std::max(std::min(one, other) - kReordering, order[0]),
                  end = std::max(one, other) + kReordering;
        return (end >= count && survey.endsInDamage) ||
               std::any_of(packets.begin() + start, packets.begin() + std::clamp(end, start, count),
                           [](const PacketEntry& p) { return p.isDamaged; });
    };
    const double step = usualStep(times);
    int& number = survey.index.frames;
    for (size_t i = 0; i < order.size(); ++i)
    {
        if (const int lost = i > 0 && i < times.size() ? framesBetween(times[i - 1], times[i], step) : 0;
            lost > 0 && lost * step <= longestLoss && isNearDamage(order[i - 1], order[i]))
            number += lost;
        if (packets[order[i]].frame < 0)
            packets[order[i]].frame = number++;
    }
}

/// Packets before the first frame and after the last that fail are lost frames too. Those before the first
/// key are not: a recording may begin anywhere.
void countLossesAtEnds(Survey& survey, const std::vector<int>& order)
{
    std::vector<PacketEntry>& packets = survey.index.packets;
    const auto isLost = [&](const PacketEntry& p) {
        return p.frame < 0 && !p.isLeading && !survey.isHidden[&p - packets.data()];
    };
    const auto lostAmong = [&](auto first, auto last) {
        const bool isDamaged =
            std::any_of(first, last, [&](const PacketEntry& p) { return p.isDamaged && isLost(p); });
        return isDamaged ? static_cast<int>(std::count_if(first, last, isLost)) : 0;
    };
    const auto [lowest, highest] = std::minmax_element(order.begin(), order.end());
    const auto firstKey = std::find_if(packets.begin(), packets.begin() + *lowest,
                                       [](const PacketEntry& p) { return p.isKey; });
    const int before = lostAmong(firstKey, packets.begin() + *lowest);
    survey.index.frames += before + lostAmong(packets.begin() + *highest + 1, packets.end());
    for (PacketEntry& packet : packets)
        packet.frame += packet.frame < 0 ? 0 : before;
}

void markLeadingPackets(Survey& survey)
{
    std::vector<PacketEntry>& packets = survey.index.packets;
    for (size_t i = 0, key = 0; i < packets.size(); ++i)
    {
        key = packets[i].isKey ? i : key;
        const int64_t time = survey.showTimes[i];
        packets[i].isLeading = packets[i].frame >= 0 && packets[key].frame >= 0
                                   ? packets[i].frame < packets[key].frame
                                   : time != AV_NOPTS_VALUE && time < survey.showTimes[key];
    }
}

/// In seconds. `stamps` has one for each packet of `order`.
std::vector<double> timesOfFrames(const VideoIndex& index, const std::vector<int>& order,
                                  const std::vector<int64_t>& stamps, const Demuxer& demuxer)
{
    std::vector<int64_t> ofFrames(index.frames, AV_NOPTS_VALUE);
    for (size_t i = 0; i < order.size(); ++i)
        ofFrames[index.packets[order[i]].frame] = stamps[i];
    FrameClock clock(demuxer);
    std::vector<double> times;
    for (const int64_t stamp : ofFrames)
    {
        clock.advance(stamp);
        times.push_back(clock.seconds());
    }
    return times;
}

std::string shortfallOf(const Survey& survey, const Demuxer& demuxer)
{
    const std::vector<PacketEntry>& packets = survey.index.packets;
    const AVStream& stream = demuxer.stream();
    const int count = static_cast<int>(packets.size()), listed = demuxer.listedPackets();
    // An AVI file's header counts dropped frames too, and its index comes last.
    const bool isAviShort = demuxer.hasFormat("avi") && listed == 0 && count > 0 &&
                            packets.back().time + 1 < demuxer.statedFrames();
    const bool isMovShort = demuxer.hasFormat("mov") && count < listed;
    if (isAviShort || isMovShort)
        return cv::format(
            "the video ends after %d of its %lld frames: it is truncated or damaged", survey.index.frames,
            static_cast<long long>(isAviShort ? stream.nb_frames : survey.index.frames + listed - count));
    return survey.endsInDamage || (count > 0 && packets.back().isDamaged)
               ? cv::format("the video ends after %d frames: it is truncated or damaged", survey.index.frames)
               : "";
}

} // namespace

VideoIndex indexVideo(const Path& path, double maxMegapixels)
{
    Demuxer demuxer(path, maxMegapixels);
    const AVStream& stream = demuxer.stream();
    const Decoder canBeDecoded(stream, maxMegapixels, path);
    Survey survey = surveyPackets(demuxer);
    VideoIndex& index = survey.index;
    const double longestLoss =
        demuxer.isBroadcast() ? kLongestLossSeconds / av_q2d(stream.time_base) : INFINITY;
    survey.endsInDamage |= !shortfallOf(survey, demuxer).empty();

    std::vector<int64_t> times;
    std::vector<int> order = orderByTimes(survey, demuxer);
    if (order.empty())
    {
        if (demuxer.isBroadcast())
            reviseBroadcastDamage(index.packets, longestLoss);
        order = orderByDecoding(survey, path, maxMegapixels, times);
    }
    std::vector<int64_t> stamps = times;
    for (size_t i = stamps.size(); i < order.size(); ++i)
        stamps.push_back(survey.showTimes[order[i]]);
    if (order.empty())
        throw FileError(path, "no frame of the video can be decoded: it is empty or damaged, or its frames "
                              "are past the limit of maxMegapixels");
    numberFrames(survey, order, times, longestLoss);
    markLeadingPackets(survey);
    countLossesAtEnds(survey, order);
    index.shortfall = shortfallOf(survey, demuxer);
    index.presentation = demuxer.presentation();
    takeTimes(timesOfFrames(index, order, stamps, demuxer), stream, index.presentation);
    const cv::Matx22d orientation = orientationOf(demuxer.displayMatrix());
    index.isRotatedOrMirrored = orientation(0, 0) * orientation(1, 1) < 0.5;
    return std::move(index);
}

} // namespace flowfields::io
