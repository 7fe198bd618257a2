#include "gil.hpp"

#include "object.hpp"

#include <atomic>
#include <stdexcept>
#include <thread>
#include <utility>
#ifndef _WIN32
#include <pthread.h>
#endif

namespace flowfields::io::python {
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
    const int status = PyErr_CheckSignals();
    PyGILState_Release(state);
    checkStatus(status);
}

bool hasRunningCalls()
{
    return runningCalls > 0;
}

void waitForCallsAtExit()
{
    const Object threading(PyImport_ImportModule("threading")),
        thread(PyObject_CallMethod(threading.get(), "main_thread", nullptr)),
        number(PyObject_GetAttrString(thread.get(), "ident"));
    mainThread = PyLong_AsUnsignedLong(number.get());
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

void sleepUntilExit()
{
    leaveCall();
    while (true)
        std::this_thread::sleep_for(std::chrono::hours(1));
}

} // namespace flowfields::io::python
