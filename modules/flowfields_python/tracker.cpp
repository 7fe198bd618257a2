#include "algorithm.hpp"

namespace flowfields::io {
namespace {

using cv::optflow::FlowTracker;

class SharedTracker
{
public:
    SharedTracker(SharedAlgorithm& algorithm, const cv::Mat& reference, int motion, double pixelAspect)
        : tracker(algorithm.with([&](const FlowFields& f) {
              return FlowTracker::create(f.clone(), reference, motion, pixelAspect);
          }))
    {
    }

    /// Calls a method whose last two arguments are its results.
    template <auto Method, typename... Inputs>
    std::pair<cv::Mat, cv::Mat> call(const Inputs&... inputs)
    {
        std::pair<cv::Mat, cv::Mat> results;
        with([&] { (*tracker.*Method)(inputs..., results.first, results.second); });
        return results;
    }

    void addPoints(const cv::Mat& points)
    {
        with([&] { tracker->addPoints(points); });
    }

private:
    void with(const std::function<void()>& work)
    {
        withoutGil([&] {
            const std::lock_guard lock(mutex);
            const QuietOpenCv quiet;
            work();
        });
    }

    cv::Ptr<FlowTracker> tracker;
    std::mutex mutex;
};

} // namespace

void bindTracker(nb::module_& module)
{
    nb::class_<SharedTracker>(module, "Tracker")
        .def(nb::init<SharedAlgorithm&, const cv::Mat&, int, double>())
        .def("track", &SharedTracker::call<&FlowTracker::track, cv::Mat>)
        .def("backward", &SharedTracker::call<&FlowTracker::calcBackward>)
        .def("add_points", &SharedTracker::addPoints)
        .def("points", &SharedTracker::call<&FlowTracker::getPoints>);
}

} // namespace flowfields::io
