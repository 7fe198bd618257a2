#pragma once

#include "flowfields_io/source/source.hpp"
#include "sink.hpp"
#include "track_view.hpp"

namespace flowfields::io {

/// The table of tracks, and their view. A view that fails does not cost the table.
class TrackSink final : public Sink
{
public:
    /// `presentation` is null unless there is a view.
    TrackSink(const RunOptions& options, const Source& source, const Presentation* presentation);

    void take(const Result& result) override;
    void finish(Report& report) override;

private:
    void writeEarlierThan(int frame);
    void unlessViewFails(const std::function<void()>& draw);

    TrackTable table;
    std::optional<TrackView> view;
    std::string problemOfView;
    /// What the backward pass has found, which is each point up to its own frame.
    PointTracks waiting;
};

} // namespace flowfields::io
