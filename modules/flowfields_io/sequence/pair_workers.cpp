#include "pair_workers.hpp"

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
    idle.pop_back();
    running.push_back(
        {algorithm, pixels, std::async(std::launch::async, std::move(job), std::ref(*algorithm))});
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
    idle.push_back(oldest.algorithm);
    receive(outcome);
}

} // namespace tools
