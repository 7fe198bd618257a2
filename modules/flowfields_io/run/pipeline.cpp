#include "pipeline.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <vector>

namespace flowfields::io {
namespace {

class Pipeline
{
public:
    Pipeline(const TaskSource& source_, int workers_) : source(source_), workers(workers_) {}
    Pipeline(const Pipeline&) = delete;
    Pipeline& operator=(const Pipeline&) = delete;

    ~Pipeline()
    {
        bool isReading = false;
        change([&] {
            isOver = true;
            isReading = !hasReadAll;
        });
        if (isReading)
            source.stop();
        for (std::thread& thread : threads)
            thread.join();
    }

    void run()
    {
        threads.emplace_back([this] { read(); });
        for (int worker = 0; worker < workers; ++worker)
            threads.emplace_back([this] { serve(Stage::Read); });
        for (int writer = 0; writer < writers; ++writer)
            threads.emplace_back([this] { serve(Stage::Computed); });
        while (true)
        {
            std::unique_lock lock(mutex);
            waitUntil(lock,
                      [&] { return slots.empty() ? hasReadAll : slots.front().stage == Stage::Written; });
            if (slots.empty())
                return;
            const Slot& oldest = slots.front();
            lock.unlock();
            if (oldest.error)
                std::rethrow_exception(oldest.error);
            oldest.task->finish();
            change([&] { slots.pop_front(); });
        }
    }

private:
    enum class Stage
    {
        Read,
        Computing,
        Computed,
        Writing,
        Written
    };

    struct Slot
    {
        std::unique_ptr<Task> task;
        Stage stage;
        std::exception_ptr error = {};
        /// While it is computed.
        int worker = -1;
    };

    template <typename Change>
    void change(const Change& apply)
    {
        const std::lock_guard lock(mutex);
        apply();
        changed.notify_all();
    }

    /// A wait without a time limit needs the libstdc++ of GCC 12, and the wheel must run with GCC 11's, as on
    /// RHEL 9.
    template <typename Condition>
    void waitUntil(std::unique_lock<std::mutex>& lock, const Condition& holds)
    {
        while (!holds())
            changed.wait_for(lock, std::chrono::hours(1));
    }

    /// Of the tasks in a stage, or of all.
    double pixelsIn(const Stage* stage) const
    {
        double pixels = 0;
        for (const Slot& slot : slots)
            pixels += slot.task && (!stage || slot.stage == *stage) ? slot.task->pixels : 0;
        return pixels;
    }

    /// Large frames get a shorter queue: one that is read, one that is computed, and one that is written.
    bool hasRoom() const
    {
        const auto count = static_cast<int>(slots.size());
        return count < 3 || (count < workers + writers + 2 && pixelsIn(nullptr) < 2 * kMostPixelsAtWork);
    }

    void read()
    {
        for (bool goesOn = true; goesOn;)
        {
            std::unique_lock lock(mutex);
            waitUntil(lock, [&] { return isOver || hasRoom(); });
            if (isOver)
                return;
            lock.unlock();
            Slot slot{nullptr, Stage::Read};
            try
            {
                slot.task = source.next();
            }
            catch (...)
            {
                slot = {nullptr, Stage::Written, std::current_exception()};
            }
            goesOn = slot.task != nullptr;
            change([&] {
                if (slot.task || slot.error)
                    slots.push_back(std::move(slot));
                hasReadAll = !goesOn;
            });
        }
    }

    /// The oldest task that may begin the stage after this one, or null.
    Slot* nextAfter(Stage stage)
    {
        const auto found = std::find_if(slots.begin(), slots.end(),
                                        [&](const Slot& slot) { return slot.stage == stage || slot.error; });
        if (found == slots.end() || found->error)
            return nullptr;
        constexpr Stage kComputing = Stage::Computing;
        const double atWork = pixelsIn(&kComputing);
        return stage == Stage::Read && atWork > 0 && atWork + found->task->pixels > kMostPixelsAtWork
                   ? nullptr
                   : &*found;
    }

    int idleWorker() const
    {
        int worker = 0;
        while (
            std::any_of(slots.begin(), slots.end(), [&](const Slot& slot) { return slot.worker == worker; }))
            ++worker;
        return worker;
    }

    void serve(Stage stage)
    {
        while (true)
        {
            Slot* slot = nullptr;
            std::unique_lock lock(mutex);
            waitUntil(lock, [&] {
                slot = nextAfter(stage);
                return isOver || slot;
            });
            if (isOver)
                return;
            slot->stage = stage == Stage::Read ? Stage::Computing : Stage::Writing;
            slot->worker = stage == Stage::Read ? idleWorker() : -1;
            lock.unlock();
            std::exception_ptr error;
            try
            {
                stage == Stage::Read ? slot->task->compute(slot->worker) : slot->task->write();
            }
            catch (...)
            {
                error = std::current_exception();
            }
            change([&] {
                slot->error = error;
                slot->worker = -1;
                slot->stage = stage == Stage::Read && !error ? Stage::Computed : Stage::Written;
            });
        }
    }

    const TaskSource& source;
    const int workers, writers = std::max(3, workers / 2);
    std::mutex mutex;
    std::condition_variable changed;
    /// The tasks that are under way, from the oldest on.
    std::deque<Slot> slots;
    bool hasReadAll = false, isOver = false;
    std::vector<std::thread> threads;
};

} // namespace

void runPipeline(const TaskSource& source, int workers)
{
    Pipeline(source, workers).run();
}

} // namespace flowfields::io
