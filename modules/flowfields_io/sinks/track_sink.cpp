#include "track_sink.hpp"

namespace flowfields::io {

TrackSink::TrackSink(const RunOptions& options, const Source& source, const Presentation* presentation)
    : Sink(Content::Tracks), table(options.tracks)
{
    if (options.drawsTracks())
        unlessViewFails([&] { view.emplace(options.view, Display(source.isVideo()), *presentation); });
}

void TrackSink::take(const Result& result)
{
    std::vector<TrackedPoint> points = result.points;
    if (points.empty())
        return;
    if (result.isOfBackwardPass)
    {
        waiting[result.number] = points;
        return;
    }
    writeEarlierThan(result.number);
    if (const auto earlier = waiting.extract(result.number))
        for (size_t i = 0; i < points.size(); ++i)
            points[i] = points[i].exists() ? points[i] : earlier.mapped()[i];
    table.add(result.number, points);
    if (view)
        unlessViewFails([&] { view->add(result.number, result.shown, result.time, points); });
}

void TrackSink::writeEarlierThan(int frame)
{
    for (auto first = waiting.begin(); first != waiting.end() && first->first < frame;
         first = waiting.erase(first))
        table.add(first->first, first->second);
}

void TrackSink::finish(Report& report)
{
    table.commit();
    if (view)
        unlessViewFails([&] { view->commit(); });
    if (!problemOfView.empty())
        report.lateProblem = problemOfView;
}

void TrackSink::unlessViewFails(const std::function<void()>& draw)
{
    try
    {
        draw();
    }
    catch (const FileError& error)
    {
        problemOfView = error.what();
        view.reset();
    }
}

} // namespace flowfields::io
