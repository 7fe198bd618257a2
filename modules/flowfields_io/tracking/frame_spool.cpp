#include "frame_spool.hpp"

#include <utility>

namespace flowfields::io {

FrameSpool::FrameSpool(const Path& path_)
    : path(path_), file(path),
      stream(file.temporaryPath().c_str(), std::ios::in | std::ios::out | std::ios::binary)
{
}

FrameSpool::Entry FrameSpool::store(WholeFrame frame)
{
    Entry entry{std::move(frame), stream.seekp(0, std::ios::end).tellp(), {}};
    for (Bands& page : entry.frame)
        for (Band& band : page.bands)
        {
            const cv::Mat values = std::exchange(band.values, {});
            entry.sizesAndTypes.emplace_back(values.size(), values.type());
            if (!stream.write(values.ptr<char>(), values.dataend - values.datastart))
                failToWrite(path);
        }
    return entry;
}

WholeFrame FrameSpool::load(const Entry& entry)
{
    WholeFrame frame = entry.frame;
    auto layout = entry.sizesAndTypes.begin();
    stream.seekg(entry.start);
    for (Bands& page : frame)
        for (Band& band : page.bands)
        {
            band.values.create(layout->first, layout->second);
            ++layout;
            if (!stream.read(band.values.ptr<char>(), band.values.dataend - band.values.datastart))
                failToWrite(path);
        }
    return frame;
}

} // namespace flowfields::io
