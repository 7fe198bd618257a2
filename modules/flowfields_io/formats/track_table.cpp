#include "track_table.hpp"

#include "flowfields_io/files/streams.hpp"

#include <iomanip>
#include <sstream>

namespace flowfields::io {

TrackTable::TrackTable(Path path_) : path(std::move(path_))
{
    if (!path.empty())
        stream.open(file.emplace(path).temporaryPath().c_str(), std::ios::binary);
    put(std::string(kHeader));
}

void TrackTable::add(int frame, const std::vector<TrackedPoint>& points)
{
    std::ostringstream rows;
    // Otherwise a lack of memory would only cut the text short.
    rows.exceptions(std::ios::badbit | std::ios::failbit);
    rows.imbue(std::locale::classic());
    rows << std::fixed << std::setprecision(3);
    for (size_t i = 0; i < points.size(); ++i)
        if (points[i].exists())
            rows << frame << ',' << i << ',' << points[i].position.x << ',' << points[i].position.y << ','
                 << points[i].isVisible << '\n';
    put(rows.str());
}

void TrackTable::put(const std::string& text)
{
    if (!file)
        writeToStandardOutput(text);
    else if (!(stream << text).flush())
        failToWrite(path);
}

void TrackTable::commit()
{
    if (!file)
        return;
    stream.close();
    if (!stream)
        failToWrite(path);
    file->commit();
}

} // namespace flowfields::io
