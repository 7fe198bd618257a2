#include "algorithm.hpp"

namespace flowfields::io {
namespace {

class SharedTracker
{
public:
    SharedTracker(SharedAlgorithm& algorithm, const cv::Mat& reference, int motion)
        : tracker(algorithm.with([&](FlowFields& f) {
              // The tracker copies the settings, so this pointer need not own them.
              return cv::optflow::FlowTracker::create(std::shared_ptr<FlowFields>(&f, [](FlowFields*) {}),
                                                      reference, motion);
          }))
    {
    }

    std::pair<cv::Mat, cv::Mat> track(const cv::Mat& frame)
    {
        return python::withoutGil([&] {
            const std::lock_guard lock(mutex);
            const QuietOpenCv quiet;
            std::pair<cv::Mat, cv::Mat> results;
            tracker->track(frame, results.first, results.second);
            return results;
        });
    }

    std::pair<cv::Mat, cv::Mat> backward()
    {
        return python::withoutGil([&] {
            const std::lock_guard lock(mutex);
            const QuietOpenCv quiet;
            std::pair<cv::Mat, cv::Mat> results;
            tracker->calcBackward(results.first, results.second);
            return results;
        });
    }

private:
    cv::Ptr<cv::optflow::FlowTracker> tracker;
    std::mutex mutex;
};

} // namespace

void bindTracker(const python::Object& module)
{
    python::Class<SharedTracker, SharedAlgorithm&, const cv::Mat&, int>(module, "Tracker")
        .method("track", &SharedTracker::track)
        .method("backward", &SharedTracker::backward);
}

} // namespace flowfields::io
