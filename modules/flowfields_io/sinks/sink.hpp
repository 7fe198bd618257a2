// Each output of a run is a sink. It says what it lacks, takes results, and finishes.
#pragma once

#include "flowfields_io/formats/track_table.hpp"
#include "flowfields_io/images/bands.hpp"
#include "flowfields_io/options/run_options.hpp"
#include "report.hpp"

#include <set>

namespace flowfields::io {

/// What was found for one pair. That is known by its first frame, or with a reference by its other frame.
struct Result
{
    int number = 0;
    std::string name;
    /// What the sinks lack of it. Whatever could not be computed stays empty.
    std::set<Content> wanted;
    /// Whether the run is going backwards through the frames, which it does before it goes forwards.
    bool isOfBackwardPass = false;

    /// When the source shows its frame, and that frame as it was read if tracks are drawn on it.
    double time = 0;
    cv::Mat shown;
    /// That of the flows.
    Georeference georeference;

    cv::Mat flow, confidence, backward, backwardConfidence;
    std::optional<std::pair<std::vector<cv::Point2f>, std::vector<cv::Point2f>>> matches;
    WholeFrame aligned;
    std::vector<TrackedPoint> points;
    Report findings;

    bool wants(Content content) const { return wanted.count(content) > 0; }
};

class Sink
{
public:
    explicit Sink(Content content_) : content(content_) {}
    Sink(const Sink&) = delete;
    Sink& operator=(const Sink&) = delete;
    virtual ~Sink() = default;

    /// Whether it needs the result with this name, which an earlier run may have written. Any thread may ask.
    virtual bool lacks(const std::string& /*name*/) const { return true; }
    /// A result's own files, which refer to it. Several threads may call this at once.
    virtual Contents filesOf(const Result& /*result*/) const { return {}; }
    /// Takes the results one by one, in the order of the run.
    virtual void take(const Result& /*result*/) {}
    /// Puts its one file in place, if no frame is missing. It may add a late problem to the report.
    virtual void finish(Report& /*report*/) {}

    const Content content;
};

} // namespace flowfields::io
