#include "point_tracks.hpp"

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

std::string encodeTracks(const PointTracks& tracks)
{
    std::ostringstream table;
    table.imbue(std::locale::classic());
    table << "frame,point,x,y,visible\n" << std::fixed << std::setprecision(3);
    for (const auto& [frame, points] : tracks)
        for (size_t i = 0; i < points.size(); ++i)
            table << frame << ',' << i << ',' << points[i].place.x << ',' << points[i].place.y << ','
                  << points[i].isVisible << '\n';
    return table.str();
}

} // namespace tools
