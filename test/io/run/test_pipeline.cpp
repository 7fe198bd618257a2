#include "test_common.hpp"

#include "flowfields_io/run/pipeline.hpp"

#include <atomic>
#include <future>
#include <numeric>
#include <thread>

namespace cv::flowfields {
namespace {

/// Calls a function with its number and the name of each step.
struct NotedTask final : io::Task
{
    using Note = std::function<void(int number, const std::string& step)>;

    NotedTask(int number_, Note note_) : number(number_), note(std::move(note_)) {}
    void compute(int worker) override
    {
        // Only the first worker should ever hold the memory for a large task.
        EXPECT_TRUE(worker == 0 || pixels < io::kMostPixelsAtWork / 2);
        note(number, "compute");
    }
    void write() override { note(number, "write"); }
    void finish() override { note(number, "finish"); }

    int number;
    Note note;
};

void runNotedTasks(int count, int workers, double pixels, const NotedTask::Note& note)
{
    int next = 0;
    io::runPipeline({[&]() -> std::unique_ptr<io::Task> {
                        if (next == count)
                            return nullptr;
                        note(next, "read");
                        auto task = std::make_unique<NotedTask>(next++, note);
                        task->pixels = pixels;
                        return task;
                    }},
                    workers);
}

std::vector<int> firstNumbers(int count)
{
    std::vector<int> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

TEST(Pipeline, FinishesInOrderAndReadsOnlyAFewTasksAhead)
{
    std::vector<int> finished;
    std::atomic<int> read = 0;
    runNotedTasks(200, 3, 1, [&](int number, const std::string& step) {
        read += step == "read";
        if (step == "compute" && number % 7 == 0)
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        if (step != "finish")
            return;
        EXPECT_LE(read - number, 8);
        finished.push_back(number);
    });
    EXPECT_EQ(finished, firstNumbers(200));
}

TEST(Pipeline, ReadsAndWritesWhileItComputes)
{
    std::promise<void> laterIsRead, laterIsComputed;
    const auto comes = [](std::promise<void>& event) {
        return event.get_future().wait_for(std::chrono::minutes(1)) == std::future_status::ready;
    };
    runNotedTasks(2, 1, 1, [&](int number, const std::string& step) {
        if (number == 1 && (step == "read" || step == "compute"))
            (step == "read" ? laterIsRead : laterIsComputed).set_value();
        EXPECT_TRUE(number != 0 || step != "compute" || comes(laterIsRead));
        EXPECT_TRUE(number != 0 || step != "write" || comes(laterIsComputed));
    });
}

TEST(Pipeline, ComputesLargeTasksOneAtATime)
{
    std::atomic<int> atWork = 0;
    runNotedTasks(20, 4, 0.6 * io::kMostPixelsAtWork, [&](int, const std::string& step) {
        if (step != "compute")
            return;
        EXPECT_EQ(++atWork, 1);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        --atWork;
    });
}

TEST(Pipeline, FinishesTheTasksBeforeAFailureInAnyStepAndThrowsIt)
{
    for (const char* failing : {"read", "compute", "write", "finish"})
    {
        std::vector<int> finished;
        const auto note = [&](int number, const std::string& step) {
            if (number == 9 && step == failing)
                throw std::range_error(step);
            if (step == "finish")
                finished.push_back(number);
        };
        EXPECT_THROW(runNotedTasks(50, 2, 1, note), std::range_error) << failing;
        EXPECT_EQ(finished, firstNumbers(9)) << failing;
    }
}

} // namespace
} // namespace cv::flowfields
