#include "rewinding.hpp"

#include "frame_spool.hpp"

#include <map>
#include <utility>

namespace flowfields::io {
namespace {

class RewindingReader
{
public:
    RewindingReader(VideoReader forwards_, const VideoIndex& index_, cv::Range backwards, Path folder_)
        : forwards(std::move(forwards_)), index(index_), firstFrame(backwards.start),
          folder(std::move(folder_)), lastNumber(backwards.size() > 1 ? backwards.end : -1)
    {
    }

    SourceFrame frameAt(int number)
    {
        if (number != lastNumber || !last)
        {
            if (number == lastNumber - 1 && !kept.count(number))
                keepGroupUpTo(number);
            last = kept.count(number) ? take(number) : forwards(number);
            lastNumber = number;
        }
        return *last;
    }

private:
    struct Kept
    {
        /// Without its pixels if those are in the file.
        SourceFrame frame;
        std::optional<FrameSpool::Entry> entry;
    };

    int firstOfGroup(int number) const
    {
        const auto packet = std::find_if(index.packets.begin(), index.packets.end(),
                                         [&](const PacketEntry& entry) { return entry.frame == number; });
        if (packet == index.packets.end())
            return number;
        return std::clamp(
            index.packets[index.startOf(static_cast<int>(packet - index.packets.begin()))].frame, 0, number);
    }

    void keepGroupUpTo(int number)
    {
        constexpr double kMostInMemory = 2e8, kMostInFile = 4e9;
        double bytes = 0;
        kept.clear();
        spool.reset();
        for (int frame = std::max(firstOfGroup(number), firstFrame); frame <= number; ++frame)
        {
            if ((number - frame) * bytes > kMostInFile)
                continue;
            Kept& own = kept[frame] = {forwards(frame), {}};
            bytes = static_cast<double>(own.frame.pixels.total() * own.frame.pixels.elemSize());
            if ((number - frame) * bytes < kMostInMemory)
                continue;
            if (!spool)
                spool.emplace(folder / "decoded.frames");
            Bands page;
            page.bands.push_back({std::exchange(own.frame.pixels, {}).clone(), {}});
            own.entry = spool->store({page});
        }
    }

    SourceFrame take(int number)
    {
        Kept own = std::move(kept.extract(number).mapped());
        if (own.entry)
            own.frame.pixels = spool.value().load(*own.entry)[0].bands[0].values;
        if (kept.empty())
            spool.reset();
        return own.frame;
    }

    const VideoReader forwards;
    const VideoIndex& index;
    const int firstFrame;
    const Path folder;
    std::map<int, Kept> kept;
    std::optional<FrameSpool> spool;
    int lastNumber;
    std::optional<SourceFrame> last;
};

} // namespace

VideoReader withRewinding(VideoReader forwards, const VideoIndex& index, cv::Range backwards, Path folder)
{
    return [reader =
                std::make_shared<RewindingReader>(std::move(forwards), index, backwards, std::move(folder))](
               int number) { return reader->frameAt(number); };
}

} // namespace flowfields::io
