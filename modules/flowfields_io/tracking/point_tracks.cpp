#include "point_tracks.hpp"

#include "flowfields_io/files/streams.hpp"

#include <iomanip>
#include <sstream>

namespace flowfields::io {

std::vector<TrackedPoint> movedPoints(const std::vector<cv::Point2f>& points, cv::Size frameSize,
                                      const cv::Mat2f& flow, const cv::Mat1f& visibility)
{
    const cv::Vec2f scale = cv::Vec2d(1. * frameSize.width / flow.cols, 1. * frameSize.height / flow.rows);
    std::vector<TrackedPoint> moved;
    for (const cv::Point2f point : points)
    {
        const cv::Point2f position((point.x + 0.5f) / scale[0] - 0.5f, (point.y + 0.5f) / scale[1] - 0.5f);
        moved.push_back({point + cv::Point2f(interpolatedAt(flow, position).mul(scale)),
                         interpolatedAt(visibility, position) >= 0.5f});
    }
    return moved;
}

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
