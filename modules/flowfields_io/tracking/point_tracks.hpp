#pragma once

#include "flowfields_io/files/pending_file.hpp"

#include <opencv2/core.hpp>

#include <fstream>
#include <map>
#include <optional>

namespace flowfields::io {

struct TrackedPoint
{
    cv::Point2f position;
    bool isVisible;

    /// A stream cannot go back, so a point has no position before its own frame.
    bool exists() const { return !std::isnan(position.x); }
};

inline const TrackedPoint kNoPoint{{NAN, NAN}, false};

/// By frame, and then by point.
using PointTracks = std::map<int, std::vector<TrackedPoint>>;

/// cv::remap would round the position to 1/32 of a pixel, and cv::getRectSubPix takes no flow.
template <typename Value>
Value interpolatedAt(const cv::Mat_<Value>& values, cv::Point2f position)
{
    const cv::Point corner(cvFloor(position.x), cvFloor(position.y));
    const cv::Point2f share = position - cv::Point2f(corner);
    const auto at = [&](int dx, int dy) {
        return values(std::clamp(corner.y + dy, 0, values.rows - 1),
                      std::clamp(corner.x + dx, 0, values.cols - 1));
    };
    const auto along = [&](int dy) { return at(0, dy) * (1 - share.x) + at(1, dy) * share.x; };
    return along(0) * (1 - share.y) + along(1) * share.y;
}

/// Where a flow takes the points. They are given in the pixels of a frame of `frameSize`, and the flow may
/// have another size.
std::vector<TrackedPoint> movedPoints(const std::vector<cv::Point2f>& points, cv::Size frameSize,
                                      const cv::Mat2f& flow, const cv::Mat1f& visibility);

/// A table with the columns frame, point, x, y and visible, which is written as it grows.
class TrackTable
{
public:
    static constexpr std::string_view kHeader = "frame,point,x,y,visible\n";

    /// A file appears complete or not at all. An empty path stands for the standard output.
    explicit TrackTable(Path path);

    /// The frames come in their order.
    void add(int frame, const std::vector<TrackedPoint>& points);
    void commit();

private:
    void put(const std::string& text);

    const Path path;
    std::optional<PendingFile> file;
    std::ofstream stream;
};

} // namespace flowfields::io
