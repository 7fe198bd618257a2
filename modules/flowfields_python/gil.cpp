#include "gil.hpp"

#include <nanobind/nanobind.h>

#include <atomic>
#include <stdexcept>
#include <thread>
#include <utility>
#ifndef _WIN32
#include <pthread.h>
#endif

namespace flowfields::io {
namespace {

std::atomic<int> runningCalls = 0;
std::atomic<bool> hasPythonEnded = false;
thread_local bool isInCall = false;
/// Python's number of the one thread that runs its signal handlers.
std::atomic<unsigned long> mainThread = 0;

void leaveCall()
{
    runningCalls -= std::exchange(isInCall, false);
}

[[noreturn]] void sleepUntilExit()
{
    leaveCall();
    while (true)
        std::this_thread::sleep_for(std::chrono::hours(1));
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
    // Any other thread might never get the GIL back, while the exit waits for its call.
    if (PyThread_get_thread_ident() != mainThread)
    {
        if (hasPythonEnded)
            throw std::runtime_error("Python has ended");
        return;
    }
    PyGILState_STATE state{};
    takeGil([&] { state = PyGILState_Ensure(); });
    const std::exception_ptr raised =
        PyErr_CheckSignals() < 0 ? std::make_exception_ptr(nanobind::python_error()) : nullptr;
    PyGILState_Release(state);
    if (raised)
        std::rethrow_exception(raised);
}

bool hasRunningCalls()
{
    return runningCalls > 0;
}

void waitForCallsAtExit()
{
    mainThread = nanobind::cast<unsigned long>(
        nanobind::module_::import_("threading").attr("main_thread")().attr("ident"));
#ifndef _WIN32
    // A child has none of its parent's other threads.
    pthread_atfork(nullptr, nullptr, [] {
        runningCalls = isInCall;
        mainThread = PyThread_get_thread_ident();
    });
#endif
    Py_AtExit([] {
        hasPythonEnded = true;
        while (runningCalls > 0)
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
    });
}

} // namespace flowfields::io
