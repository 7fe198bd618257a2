#include "point_tracks.hpp"

#include "flowfields_io/files/streams.hpp"

#include <cerrno>
#include <iomanip>
#include <sstream>

namespace tools {
namespace {

/// cv::remap would round the place to 1/32 of a pixel, and cv::getRectSubPix takes no flow.
template <typename Value>
Value interpolatedAt(const cv::Mat_<Value>& values, cv::Point2f place)
{
    const cv::Point corner(cvFloor(place.x), cvFloor(place.y));
    const cv::Point2f share = place - cv::Point2f(corner);
    const auto at = [&](int dx, int dy) {
        return values(std::clamp(corner.y + dy, 0, values.rows - 1),
                      std::clamp(corner.x + dx, 0, values.cols - 1));
    };
    const auto along = [&](int dy) { return at(0, dy) * (1 - share.x) + at(1, dy) * share.x; };
    return along(0) * (1 - share.y) + along(1) * share.y;
}

} // namespace

std::vector<TrackedPoint> movedPoints(const std::vector<cv::Point2f>& points, cv::Size frameSize,
                                      const cv::Mat2f& flow, const cv::Mat1f& visibility)
{
    const cv::Vec2f scale = cv::Vec2d(1. * frameSize.width / flow.cols, 1. * frameSize.height / flow.rows);
    std::vector<TrackedPoint> moved;
    for (const cv::Point2f point : points)
    {
        const cv::Point2f place((point.x + 0.5f) / scale[0] - 0.5f, (point.y + 0.5f) / scale[1] - 0.5f);
        moved.push_back({point + cv::Point2f(interpolatedAt(flow, place).mul(scale)),
                         interpolatedAt(visibility, place) >= 0.5f});
    }
    return moved;
}

TrackTable::TrackTable(Path path_) : path(std::move(path_))
{
    if (!path.empty())
        stream.open(file.emplace(path).temporaryPath().c_str(), std::ios::binary);
    put("frame,point,x,y,visible\n");
}

void TrackTable::add(int frame, const std::vector<TrackedPoint>& points)
{
    std::ostringstream rows;
    // Otherwise a lack of memory would only cut the text short.
    rows.exceptions(std::ios::badbit | std::ios::failbit);
    rows.imbue(std::locale::classic());
    rows << std::fixed << std::setprecision(3);
    for (size_t i = 0; i < points.size(); ++i)
        rows << frame << ',' << i << ',' << points[i].place.x << ',' << points[i].place.y << ','
             << points[i].isVisible << '\n';
    put(rows.str());
}

void TrackTable::put(const std::string& text)
{
    if (!file)
        writeToStandardOutput(text);
    else if (!(stream << text).flush())
        throw FileError(path, "cannot be written: " + std::generic_category().message(errno));
}

void TrackTable::commit()
{
    stream.close();
    if (file)
        file->commit();
}

} // namespace tools
