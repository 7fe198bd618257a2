#include "test_common.hpp"

#include "evaluation/simulated_cores.hpp"

#include <thread>

namespace cv::flowfields {
namespace {

/// Sleeping takes at least as long as asked, so these bounds hold on a busy machine too.
TEST(SimulatedCores, BookALoopAsItsLongestShare)
{
    const int threads = getNumThreads();
    const auto sleep = [](int milliseconds) {
        std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
    };
    const io::SimulatedTimes times = io::simulateCores(4, [&] {
        EXPECT_EQ(getNumThreads(), 4);
        sleep(10);
        parallel_for_(Range(0, 8), [&](const Range& range) { sleep(5 * range.size()); });
    });
    EXPECT_EQ(times.loops, 1);
    EXPECT_GE(times.serial, 0.01);
    EXPECT_GE(times.shared - times.serial, 0.01);
    EXPECT_GE(times.alone - times.shared, 0.0149);
    EXPECT_EQ(getNumThreads(), threads);
}

} // namespace
} // namespace cv::flowfields
