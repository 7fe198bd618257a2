// What stands between a source and the sinks: the flows of pairs, or the tracking of a reference and of
// points.
#pragma once

#include "flowfields_io/options/settings.hpp"
#include "flowfields_io/sinks/sink.hpp"
#include "flowfields_io/source/source.hpp"

namespace flowfields::io {

/// A result with the frames that it is computed from.
struct Step : Result
{
    /// `worker` counts from 0, and has one step at a time. A single worker takes the steps in their order.
    virtual void compute(int worker) = 0;
    /// What can wait until the next step is being computed, such as looking for a cut.
    virtual void complete() = 0;
    virtual ~Step() = default;

    /// How many pixels the computation works on.
    double pixels = 0;
    /// Whether it is one of the run's pairs, and whether its flow is computed anew.
    bool isPair = true, isComputed = false;
};

class Computation
{
public:
    /// What the sinks lack of a pair.
    using Wanted = std::function<std::set<Content>(int pair)>;

    virtual ~Computation() = default;

    /// Returns how many workers it can use. A stream has no list of pairs, and all that arrive are computed.
    virtual int begin(const FlowFields& algorithm, const std::vector<int>& pairs, const Wanted& wanted) = 0;
    /// Reads the frames of the next step. It is null at the end. A bad frame goes into the step's findings.
    virtual std::unique_ptr<Step> next() = 0;
    /// After the last step.
    virtual void finish(Report& /*report*/) const {}
};

/// Puts a frame that is lost or damaged into the report.
inline void noteDamage(const SourceFrame& frame, const Source& source, int number, Report& report)
{
    if (frame.pixels.empty() && source.options.choice.keepsDamaged)
        report.problems.push_back(source.labelOf(number) + ": the video is damaged, and the frame is lost");
    else if (frame.pixels.empty() || frame.isDamaged)
        report.damagedFrames.push_back(number);
}

} // namespace flowfields::io
