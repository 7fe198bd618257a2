#include "gil.hpp"

#include "object.hpp"

#include <atomic>
#include <thread>
#include <utility>
#ifndef _WIN32
#include <pthread.h>
#endif

namespace tools::python {
namespace {

std::atomic<int> runningCalls = 0;
std::atomic<bool> hasPythonEnded = false;
thread_local bool isInCall = false;

void leaveCall()
{
    runningCalls -= std::exchange(isInCall, false);
}

/// Runs `take`, which takes the GIL, and never returns if Python ends the thread in it.
template <typename Take>
void takeGil(const Take& take)
{
    struct Guard
    {
        bool hasReturned = false;
        ~Guard()
        {
            if (!hasReturned)
                sleepUntilExit();
        }
    } guard;
    if (hasPythonEnded)
        return;
    take();
    guard.hasReturned = true;
}

} // namespace

void runWithoutGil(const std::function<void()>& call)
{
    const bool isOutermost = !std::exchange(isInCall, true);
    runningCalls += isOutermost;
    PyThreadState* state = PyEval_SaveThread();
    std::exception_ptr failure;
    try
    {
        call();
    }
    catch (...)
    {
        failure = std::current_exception();
    }
    if (isOutermost)
        leaveCall();
    takeGil([&] { PyEval_RestoreThread(state); });
    if (failure)
        std::rethrow_exception(failure);
}

void checkSignals()
{
    PyGILState_STATE state{};
    takeGil([&] { state = PyGILState_Ensure(); });
    const int status = PyErr_CheckSignals();
    PyGILState_Release(state);
    checkStatus(status);
}

void waitForCallsAtExit()
{
#ifndef _WIN32
    // A child has none of its parent's other threads.
    pthread_atfork(nullptr, nullptr, [] { runningCalls = isInCall; });
#endif
    Py_AtExit([] {
        hasPythonEnded = true;
        while (runningCalls > 0)
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
    });
}

void sleepUntilExit()
{
    leaveCall();
    while (true)
        std::this_thread::sleep_for(std::chrono::hours(1));
}

} // namespace tools::python
