#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <fstream>
#include <map>
#include <optional>

namespace tools {

struct TrackedPoint
{
    cv::Point2f place;
    bool isVisible;
};

/// By frame, and then by point.
using PointTracks = std::map<int, std::vector<TrackedPoint>>;

/// Where a flow takes the points. They are given in the pixels of a frame of `frameSize`, and the flow may
/// have another size.
std::vector<TrackedPoint> movedPoints(const std::vector<cv::Point2f>& points, cv::Size frameSize,
                                      const cv::Mat2f& flow, const cv::Mat1f& visibility);

/// A table with the columns frame, point, x, y and visible, which is written as it grows.
class TrackTable
{
public:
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

} // namespace tools
