#include "pair_workers.hpp"

#include <utility>

namespace tools {

PairWorkers::PairWorkers(const FlowFields& settings_, Receiver receive_)
    : settings(settings_), receive(std::move(receive_))
{
}

void PairWorkers::start(cv::Size frameSize, Job job)
{
    const double pixels = frameSize.area() / (settings.getPyramidLevel() > 0 ? 4. : 1.);
    while (!running.empty() && (static_cast<int>(running.size()) >= cv::getNumThreads() ||
                                pixelsAtWork + pixels > kMostPixelsAtWork))
        finishOldest();
    if (idle.empty())
    {
        idle.push_back(FlowFields::create());
        idle.back()->setParameters(settings.getParameters());
        idle.back()->setEdgeMap(settings.getEdgeMap());
    }
    const cv::Ptr<FlowFields> algorithm = idle.back();
    if (!settings.usesLearnedFit())
        idle.pop_back();
    // A promise makes its future ready when it is destroyed, so a job that throws hands on too.
    auto turn = std::make_unique<std::promise<void>>();
    std::future<void> before =
        std::exchange(lastTurn, settings.usesLearnedFit() ? turn->get_future() : std::future<void>());
    const auto run = [algorithm, job = std::move(job)](std::future<void> earlier,
                                                       std::unique_ptr<std::promise<void>> own) {
        if (earlier.valid())
            earlier.wait();
        return job(*algorithm, [&] { own.reset(); });
    };
    running.push_back(
        {algorithm, pixels, std::async(std::launch::async, run, std::move(before), std::move(turn))});
    pixelsAtWork += pixels;
}

void PairWorkers::finishAll()
{
    while (!running.empty())
        finishOldest();
}

void PairWorkers::finishOldest()
{
    Running oldest = std::move(running.front());
    running.pop_front();
    pixelsAtWork -= oldest.pixels;
    const PairOutcome outcome = oldest.outcome.get();
    if (!settings.usesLearnedFit())
        idle.push_back(oldest.algorithm);
    receive(outcome);
}

} // namespace tools
