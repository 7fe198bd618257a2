// Runs every threaded stage under ThreadSanitizer. Built by test/races/run.sh. With an argument it
// runs a planted race instead, to show that one would be found.
#include <opencv2/core/parallel/parallel_backend.hpp>
#include <opencv2/flowfields.hpp>
#include <opencv2/imgproc.hpp>

#include <atomic>
#include <iostream>
#include <thread>

namespace {

/// The sanitizer cannot see how OpenCV's own thread pool synchronises, so plain threads take its place.
class PlainThreads : public cv::parallel::ParallelForAPI
{
public:
    void parallel_for(int tasks, FN_parallel_for_body_cb_t body, void* data) override
    {
        // OpenCV takes a lock when a thread first calls it and when it ends. If one thread ended before the
        // next began, that lock would order all that they do and hide their races. So they wait for each
        // other, in a way that orders nothing.
        std::atomic<int> arrivals = 0;
        const auto waitForAll = [&](int round) {
            arrivals.fetch_add(1, std::memory_order_relaxed);
            while (arrivals.load(std::memory_order_relaxed) < round * kThreads)
                std::this_thread::yield();
        };
        std::vector<std::thread> threads;
        threads.reserve(kThreads);
        for (int first = 0; first < kThreads; ++first)
            threads.emplace_back([&, first] {
                cv::theRNG();
                cv::parallel_for_(cv::Range(0, 1), [](const cv::Range&) {});
                waitForAll(1);
                for (int task = first; task < tasks; task += kThreads)
                    body(task, task + 1, data);
                waitForAll(2);
            });
        for (std::thread& thread : threads)
            thread.join();
    }
    int getThreadNum() const override { return 0; }
    int getNumThreads() const override { return kThreads; }
    int setNumThreads(int) override { return kThreads; }
    const char* getName() const override { return "plain"; }

private:
    static constexpr int kThreads = 3;
};

} // namespace

int main(int argc, char**)
{
    cv::parallel::setParallelForBackend(std::make_shared<PlainThreads>(), false);
    cv::setNumThreads(3);
    if (argc > 1)
    {
        int shared = 0;
        cv::parallel_for_(cv::Range(0, 3), [&](const cv::Range&) { ++shared; });
        return 0;
    }
    cv::Mat image(104, 548, CV_8UC3), flow, backward, confidence;
    cv::randu(image, 0, 256);
    cv::GaussianBlur(image, image, {}, 1);
    const cv::Mat first = image(cv::Rect(8, 4, 540, 100)), second = image(cv::Rect(0, 0, 540, 100));
    using cv::optflow::FlowFields;
    // Faint frames, of which the second is dimmed and turned, take ACCURATE and ULTRAFAST through their other
    // stages.
    cv::Mat soft, turned;
    cv::GaussianBlur(first, soft, {}, 1.5);
    cv::rotate(soft, turned, cv::ROTATE_180);
    for (const int preset : {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
        FlowFields::create(preset)->calcAll(soft, turned * 0.9, flow, backward, confidence);

    const cv::Ptr<FlowFields> geodesic = FlowFields::create();
    geodesic->setInterpolation(FlowFields::INTERPOLATION_GEODESIC);
    geodesic->calcAll(first, second, flow, backward, confidence);
    for (const int preset : {FlowFields::PRESET_ACCURATE, FlowFields::PRESET_ULTRAFAST})
    {
        const auto tracker = cv::optflow::FlowTracker::create(FlowFields::create(preset), first);
        tracker->addPoints(std::vector<cv::Point2f>{{50, 50}, {200, 30}, {400, 70}});
        for (const cv::Mat& frame : {second, first})
            tracker->track(frame, flow, confidence);
    }
    cv::Mat3f floats = first;
    floats(cv::Rect(100, 30, 9, 9)) = cv::Vec3f::all(NAN);
    cv::optflow::FlowTracker::create(FlowFields::create(FlowFields::PRESET_ULTRAFAST), floats,
                                     cv::optflow::FlowTracker::MOTION_SMOOTH)
        ->track(cv::Mat3f(second), flow);
    struct Run
    {
        int preset, dataTerm, medianRadius = 0;
    };
    for (const Run& run : std::vector<Run>{{FlowFields::PRESET_PLUS, FlowFields::DATA_CENSUS},
                                           {FlowFields::PRESET_PLUS_FAST, FlowFields::DATA_SIFT},
                                           {FlowFields::PRESET_ORIGINAL, FlowFields::DATA_SIFT_FLOW, 2},
                                           {FlowFields::PRESET_PLUS_FAST_X2, FlowFields::DATA_CNN},
                                           {FlowFields::PRESET_ACCURATE, FlowFields::DATA_COMPACT},
                                           {FlowFields::PRESET_ULTRAFAST, FlowFields::DATA_COMPACT}})
    {
        const cv::Ptr<FlowFields> algorithm = FlowFields::create(run.preset, run.dataTerm);
        algorithm->setUseInitialFlow(true);
        algorithm->setMedianRadius(run.medianRadius);
        algorithm->calcAll(first, second, flow, backward, confidence);
        const auto parameters = algorithm->getParameters();
        std::cout << parameters[0].text << " with " << parameters[1].text << ": "
                  << flow.at<cv::Vec2f>(50, 200) << std::endl;
    }
}
