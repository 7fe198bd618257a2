// Pairs do not depend on each other, so several at once keep the cores busier than one does, and the next
// frames are decoded meanwhile.
#pragma once

#include "flow_sequence.hpp"

#include <deque>
#include <future>

namespace tools {

/// Pairs are at work together while their first frames have no more pixels than this in all. With a
/// `pyramidLevel`, a frame counts a quarter.
constexpr double kMostPixelsAtWork = 8.5e6;

struct PairOutcome
{
    SequenceReport report;
    bool isComputed = false;
};

/// Runs as many jobs at once as OpenCV has threads, each with an algorithm of its own.
///
/// The learned fit is an exception. One of its calls keeps all cores busy, and reuses the features of the
/// last call's second frame. So its jobs take turns with one algorithm, in their order, and only the rest of
/// their work overlaps.
class PairWorkers
{
public:
    /// A job may call `handOn` once it has no more use for the algorithm.
    using Job = std::function<PairOutcome(FlowFields&, const std::function<void()>& handOn)>;
    using Receiver = std::function<void(const PairOutcome&)>;

    /// `receive` gets the outcomes on the caller's thread, in the order of their jobs.
    PairWorkers(const FlowFields& settings, Receiver receive);

    /// Waits until there is room. Both throw what an earlier job has thrown.
    void start(cv::Size frameSize, Job job);
    void finishAll();

private:
    struct Running
    {
        cv::Ptr<FlowFields> algorithm;
        double pixels;
        /// Last, since its destructor waits for the job.
        std::future<PairOutcome> outcome;
    };

    void finishOldest();

    const FlowFields& settings;
    const Receiver receive;
    std::vector<cv::Ptr<FlowFields>> idle;
    std::deque<Running> running;
    /// Ready once the last job has handed the algorithm on, if the jobs take turns.
    std::future<void> lastTurn;
    double pixelsAtWork = 0;
};

} // namespace tools
