#include "point_feed.hpp"

#include "flowfields_io/files/usage_error.hpp"

namespace flowfields::io {
namespace {

cv::Point2f rescaled(cv::Point2f position, cv::Size2f from, cv::Size2f to)
{
    return {(position.x + 0.5f) * to.width / from.width - 0.5f,
            (position.y + 0.5f) * to.height / from.height - 0.5f};
}

} // namespace

PointFeed::PointFeed(const Source& source, const RunOptions& options, cv::Size ownSize_,
                     cv::Size trackedSize_)
    : points(parsePoints(readFile(options.points), options.points, ownSize_)), ownSize(ownSize_),
      trackedSize(trackedSize_)
{
    const int last =
        source.kind == Source::Stream ? options.lastFrame : std::min(options.lastFrame, source.count() - 1);
    for (size_t i = 0; i < points.size(); ++i)
    {
        const int frame = points[i].frame.value_or(options.reference);
        ofFrame[frame].push_back(i);
        if (frame == options.reference)
            continue;
        const std::string problem = cv::format("point %zu was picked in frame %d", i, frame);
        if (frame < options.firstFrame || frame > last)
            throw FileError(options.points,
                            problem + cv::format(", but the frames are %d to %d, counted from 0",
                                                 options.firstFrame, last));
        if (source.seriesAt(frame) != source.seriesAt(std::max(options.reference, options.firstFrame)))
            throw FileError(options.points, problem + ", which belongs to another series than the reference");
        if (options.motion != 0)
            throw FileError(options.points,
                            problem + ", but --motion moves only the reference's points: leave it out");
    }
}

std::optional<int> PointFeed::nextFrameFrom(int frame) const
{
    const auto found = ofFrame.lower_bound(frame);
    return found == ofFrame.end() ? std::nullopt : std::optional(found->first);
}

std::vector<TrackedPoint> PointFeed::pointsIn(int frame, cv::optflow::FlowTracker* tracker)
{
    std::vector<TrackedPoint> all(points.size(), kNoPoint);
    if (!tracker)
        return all;
    std::vector<cv::Point2f> positions, picked;
    std::vector<float> visibility;
    tracker->getPoints(positions, visibility);
    for (size_t i = 0; i < added.size(); ++i)
        all[added[i]] = {rescaled(positions[i], trackedSize, ownSize), visibility[i] >= 0.5f};
    if (!hasPointsIn(frame))
        return all;
    for (const size_t i : ofFrame.at(frame))
    {
        all[i] = {points[i].position, true};
        picked.push_back(rescaled(points[i].position, ownSize, trackedSize));
        added.push_back(i);
    }
    tracker->addPoints(picked);
    return all;
}

RunOptions withReferenceOfPoints(RunOptions options, const Source& source)
{
    if (!options.isReferenceOpen)
        return options;
    int first = INT_MAX;
    for (const PickedPoint& point : parsePoints(readFile(options.points), options.points, {INT_MAX, INT_MAX}))
        first = std::min(first, point.frame.value_or(0));
    if (!options.hasDenseOutputs() && first > 0)
        options.reference =
            source.kind != Source::Stream && first < source.count() ? first : options.firstFrame;
    if (options.reference < options.firstFrame || options.reference > options.lastFrame)
        throw UsageError(cv::format("the reference, frame %d, is not among the frames of --frames: widen "
                                    "those, or choose another with --reference",
                                    options.reference));
    return options;
}

} // namespace flowfields::io
