#include "video_index.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace flowfields::io {

int VideoIndex::startOf(int packet) const
{
    for (bool skipsOne = packets.at(packet).isLeading; packet > 0; --packet)
        if (packets[packet].isStart && !std::exchange(skipsOne, false))
            break;
    return packet;
}

VideoIndex VideoIndex::slice(cv::Range wanted) const
{
    const auto isWanted = [&](const PacketEntry& p) {
        return p.frame >= wanted.start && p.frame < wanted.end;
    };
    VideoIndex part{{}, firstPacket, frames, isRotatedOrMirrored, shortfall};
    const auto first = std::find_if(packets.begin(), packets.end(), isWanted);
    if (first == packets.end())
        return part;
    // The slice begins two starts early: one for frames that are shown before their key, and one for
    // VideoReader's second attempt.
    int start = startOf(static_cast<int>(first - packets.begin()));
    for (int i = 0; i < 2; ++i)
        start = startOf(std::max(start - 1, 0));
    part.packets.assign(packets.begin() + start,
                        std::find_if(packets.rbegin(), packets.rend(), isWanted).base());
    part.firstPacket += start;
    // All from the slice itself, and the last of each kind from before it.
    std::set<int> kindsBefore;
    for (auto data = lasting.rbegin(); data != lasting.rend(); ++data)
        if (const int place = data->packet - part.firstPacket;
            place < static_cast<int>(part.packets.size()) &&
            (place >= 0 || kindsBefore.insert(data->kind).second))
            part.lasting.push_back(*data);
    std::reverse(part.lasting.begin(), part.lasting.end());
    return part;
}

} // namespace flowfields::io
