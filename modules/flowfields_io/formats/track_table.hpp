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
