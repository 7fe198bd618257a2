#include "simulated_cores.hpp"

#include <opencv2/core.hpp>
#include <opencv2/core/parallel/parallel_backend.hpp>

#include <algorithm>
#include <chrono>

namespace flowfields::io {
namespace {

constexpr double kSecondsPerLoop = 5e-6;

double secondsNow()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class SimulatedCores final : public cv::parallel::ParallelForAPI
{
public:
    explicit SimulatedCores(int cores_) : cores(cores_) {}

    void parallel_for(int tasks, FN_parallel_for_body_cb_t body, void* data) override
    {
        const double start = secondsNow();
        std::vector<double> shares(cores);
        for (int task = 0; task < tasks; ++task)
        {
            const double before = secondsNow();
            body(task, task + 1, data);
            const double seconds = secondsNow() - before;
            *std::min_element(shares.begin(), shares.end()) += seconds;
            times.alone += seconds;
        }
        times.shared += *std::max_element(shares.begin(), shares.end()) + kSecondsPerLoop;
        times.serial -= secondsNow() - start;
        ++times.loops;
    }

    int getThreadNum() const override { return 0; }
    int getNumThreads() const override { return cores; }
    int setNumThreads(int) override { return cores; }
    const char* getName() const override { return "simulated"; }

    const int cores;
    /// Of the loops alone.
    SimulatedTimes times;
};

/// Puts a back end in place for its own lifetime.
class BackendInUse
{
public:
    explicit BackendInUse(const std::shared_ptr<SimulatedCores>& backend)
    {
        cv::parallel::setParallelForBackend(backend, false);
        cv::setNumThreads(backend->cores);
    }
    BackendInUse(const BackendInUse&) = delete;
    BackendInUse& operator=(const BackendInUse&) = delete;
    ~BackendInUse()
    {
        cv::parallel::setParallelForBackend(std::shared_ptr<cv::parallel::ParallelForAPI>(), false);
        cv::setNumThreads(threads);
    }

private:
    const int threads = cv::getNumThreads();
};

} // namespace

SimulatedTimes simulateCores(int cores, const std::function<void()>& call)
{
    const auto backend = std::make_shared<SimulatedCores>(cores);
    const BackendInUse use(backend);
    const double start = secondsNow();
    call();
    const SimulatedTimes& loops = backend->times;
    const double serial = secondsNow() - start + loops.serial;
    return {serial + loops.alone, serial + loops.shared, serial, loops.loops};
}

} // namespace flowfields::io
