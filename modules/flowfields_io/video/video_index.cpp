#include "video_index.hpp"

#include <algorithm>
#include <utility>

namespace tools {

int VideoIndex::keyOf(int packet) const
{
    for (bool skipsOne = packets.at(packet).isLeading; packet > 0; --packet)
        if (packets[packet].isKey && !std::exchange(skipsOne, false))
            break;
    return packet;
}

VideoIndex VideoIndex::slice(cv::Range wanted) const
{
    const auto isWanted = [&](const PacketEntry& p) {
        return p.frame >= wanted.start && p.frame < wanted.end;
    };
    VideoIndex part{{}, firstPacket, frames, framesPerSecond, isTurnedOrMirrored, shortfall};
    const auto first = std::find_if(packets.begin(), packets.end(), isWanted);
    if (first == packets.end())
        return part;
    // Two keys more: one for leading frames, and one for VideoReader's second attempt.
    int start = keyOf(static_cast<int>(first - packets.begin()));
    for (int i = 0; i < 2; ++i)
        start = keyOf(std::max(start - 1, 0));
    part.packets.assign(packets.begin() + start,
                        std::find_if(packets.rbegin(), packets.rend(), isWanted).base());
    part.firstPacket += start;
    return part;
}

} // namespace tools
