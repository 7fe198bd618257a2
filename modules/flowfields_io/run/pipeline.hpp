// Reading, computing and writing run side by side, on a bounded number of frames.
#pragma once

#include <functional>
#include <memory>

namespace flowfields::io {

/// The work on one pair or frame. Its steps run in this order, each on another thread.
class Task
{
public:
    virtual ~Task() = default;

    /// `worker` is the lowest number from 0 on that no other task is being computed with, so large tasks use
    /// the memory of few workers. Tasks begin in their order.
    virtual void compute(int worker) = 0;
    /// Several tasks may write at once, since each waits for the disk.
    virtual void write() = 0;
    /// On the caller's thread, in the order of the tasks.
    virtual void finish() = 0;

    /// How many pixels the computation works on.
    double pixels = 0;
};

/// Tasks are computed together while they have no more pixels than this in all.
constexpr double kMostPixelsAtWork = 8.5e6;

struct TaskSource
{
    /// Null at the end. It runs on a thread of its own, and may wait for a frame.
    std::function<std::unique_ptr<Task>()> next;
    /// Makes a call of `next` that is waiting return, when the run has failed.
    std::function<void()> stop = [] {};
};

/// Takes all tasks through their steps. It throws what a step has thrown, after the earlier tasks are
/// finished and all threads have ended.
void runPipeline(const TaskSource& source, int workers);

} // namespace flowfields::io
