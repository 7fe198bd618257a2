#include "point_run.hpp"

namespace flowfields::io {

PointRun::PointRun(const FrameIndex& source_, const SequenceOptions& options_, const FlowFields& settings_,
                   cv::Size frameSize_)
    : source(source_), options(options_), settings(settings_), frameSize(frameSize_)
{
    const int last = source.live ? options.lastFrame : std::min(options.lastFrame, source.count - 1);
    for (const PickedPoint& point : parsePoints(readFile(options.points), options.points, frameSize))
    {
        const int frame = point.frame.value_or(options.reference);
        isLate.push_back(frame != options.reference);
        if (!isLate.back())
        {
            ofReference.push_back(point.position);
            continue;
        }
        const std::string problem = cv::format("point %zu was picked in frame %d", isLate.size() - 1, frame);
        if (frame < options.firstFrame || frame > last)
            throw FileError(options.points,
                            problem + cv::format(", but the frames are %d to %d, counted from 0",
                                                 options.firstFrame, last));
        if (options.reference >= 0 && source.seriesAt(frame) != source.seriesAt(options.reference))
            throw FileError(options.points, problem + ", which belongs to another series than the reference");
        if (options.motion != 0)
            throw FileError(options.points,
                            problem + ", but --motion moves only the reference's points: leave it out");
        late.push_back(point);
    }
    if (source.live && hasLatePoints())
        liveFollower.emplace(settings, late, frameSize);
}

int PointRun::commonestFrameOf(const SequenceOptions& options)
{
    std::map<int, int> counts;
    for (const PickedPoint& point : parsePoints(readFile(options.points), options.points, {INT_MAX, INT_MAX}))
        ++counts[point.frame.value_or(0)];
    return std::max_element(counts.begin(), counts.end(),
                            [](const auto& a, const auto& b) { return a.second < b.second; })
        ->first;
}

void PointRun::followLatePoints(const std::vector<int>& frames, const std::function<cv::Mat(int)>& frameAt)
{
    const auto [earliest, latest] =
        std::minmax_element(late.begin(), late.end(),
                            [](const PickedPoint& a, const PickedPoint& b) { return a.frame < b.frame; });
    const auto pass = [&](auto frame, auto end) {
        for (LatePoints follower(settings, late, frameSize); frame != end; ++frame)
            if (const cv::Mat pixels = frameAt(*frame); !pixels.empty())
            {
                const std::vector<TrackedPoint> found = follower.follow(*frame, pixels);
                std::vector<TrackedPoint>& known = lateTracks.try_emplace(*frame, found).first->second;
                for (size_t i = 0; i < found.size(); ++i)
                    known[i] = found[i].exists() ? found[i] : known[i];
            }
    };
    pass(std::find(frames.begin(), frames.end(), earliest->frame), frames.end());
    pass(std::find(frames.rbegin(), frames.rend(), latest->frame), frames.rend());
}

std::vector<TrackedPoint> PointRun::positionsIn(int number, const cv::Mat& frame, const cv::Mat2f& flow,
                                                const cv::Mat1f& visibility)
{
    std::vector<TrackedPoint> own, others(late.size(), kNoPoint), all;
    if (!flow.empty())
        own = movedPoints(ofReference, frameSize, flow, visibility);
    for (size_t i = own.size(); i < ofReference.size(); ++i)
        own.push_back({ofReference[i], true});
    if (liveFollower)
        others = liveFollower->follow(number, frame);
    else if (auto found = lateTracks.extract(number))
        others = std::move(found.mapped());
    auto nextOwn = own.begin(), nextOther = others.begin();
    for (const bool isOther : isLate)
        all.push_back(*(isOther ? nextOther : nextOwn)++);
    return all;
}

void PointRun::add(int number, const std::vector<TrackedPoint>& positions)
{
    if (table)
        table->add(number, positions);
    if (!table || options.drawsTracks())
        tracks[number] = positions;
}

void PointRun::beginTable()
{
    table.emplace(options.tracks);
    for (const auto& [frame, positions] : tracks)
        table->add(frame, positions);
}

void PointRun::commitTable()
{
    table.value().commit();
}

std::optional<std::string> PointRun::unreached() const
{
    for (const PickedPoint& point : late)
        if (point.frame >= source.countSoFar())
            return options.points.string() + cv::format(": the stream ended before frame %d, so the points "
                                                        "that were picked there or later have no rows",
                                                        point.frame.value_or(0));
    return {};
}

} // namespace flowfields::io
