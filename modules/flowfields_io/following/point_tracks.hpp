#pragma once

#include "flowfields_io/files/files.hpp"

#include <opencv2/core.hpp>

#include <map>

namespace tools {

struct TrackedPoint
{
    cv::Point2f place;
    bool isVisible;
};

/// By frame, and then by point.
using PointTracks = std::map<int, std::vector<TrackedPoint>>;

/// Where a flow takes the points. They count the pixels of `frameSize`, at which the flow need not be.
std::vector<TrackedPoint> movedPoints(const std::vector<cv::Point2f>& points, cv::Size frameSize,
                                      const cv::Mat2f& flow, const cv::Mat1f& visibility);

/// A table with the columns frame, point, x, y and visible.
std::string encodeTracks(const PointTracks& tracks);

} // namespace tools
