// The one runner, for two images, sequences and the batch alike. Data passes once:
//
//     source -> flows of pairs, or tracking -> sinks
#pragma once

#include "computation.hpp"

namespace flowfields::io {

/// Called after each step with the pairs dealt with so far, and those among them that had to be computed.
using ProgressCallback = std::function<void(int done, int computed)>;

/// A pair is known by its first frame, or with a reference by its other frame.
class Run
{
public:
    /// The source must outlive it.
    Run(Source& source, const RunOptions& options);

    /// The pairs that the options choose, in ascending order. A stream has none yet. It writes nothing, and
    /// throws if the options do not fit the source.
    std::vector<int> plan();
    /// The same list once a stream has ended.
    std::vector<int> pairsSoFar() const;

    /// Writes what is missing of these pairs, or of all that a stream brings. The folders must be claimed. A
    /// bad frame costs only its own pairs and the files that hold all frames, and a failed write ends the
    /// run.
    Report compute(const FlowFields& algorithm, const std::vector<int>& pairs,
                   const ProgressCallback& progress = {});

private:
    class SinkTask;

    Computation& computation();
    /// Throws if there is none.
    std::vector<int> requiredPairs() const;
    void openSinks(const std::vector<int>& pairs);
    std::set<Content> wantedOf(int pair) const;

    Source& source;
    const RunOptions options;
    std::unique_ptr<Computation> opened;
    std::vector<std::unique_ptr<Sink>> sinks;
    /// Null unless a sink needs the frames' times.
    const Presentation* presentation = nullptr;
};

/// How the options read a source, with the algorithm's limit.
inline ReadOptions readOptionsOf(const RunOptions& options, const FlowFields& algorithm)
{
    return {options.frames.choice, algorithm.getMaxMegapixels()};
}

/// With a step or a stride, the user has said how series that take turns are paired.
std::unique_ptr<Source> openSource(const Path& path, const RunOptions& options, const FlowFields& algorithm);

} // namespace flowfields::io
