// OpenCV's own pool of threads, which the wheel has, does not survive a fork. The child would wait for ever
// for threads that it does not have, as soon as it changes their number or exits. So the pool is emptied
// before a fork, and each side starts new threads when it needs them.
#include "algorithm.hpp"
#include "flowfields_io/options/processors.hpp"

#ifndef _WIN32
#include <pthread.h>
#endif

namespace flowfields::io {
namespace {

/// The number to go back to after a fork, or 0 if the pool could not be emptied. The GIL guards both.
int threadsBeforeFork = 0;
/// Whether this process was forked while another thread was using the pool. Its calls then stay on one
/// thread.
bool hasLostPool = false;

void guardPoolAgainstForks()
{
#ifndef _WIN32
    // A system's OpenCV mostly leaves its threads to TBB.
    if (cv::getBuildInformation().find(" pthreads\n") == std::string::npos)
        return;
    pthread_atfork(
        [] {
            threadsBeforeFork = hasLostPool || hasRunningCalls() ? 0 : cv::getNumThreads();
            if (threadsBeforeFork > 0)
                cv::setNumThreads(1);
        },
        [] {
            if (threadsBeforeFork > 0)
                cv::setNumThreads(threadsBeforeFork);
        },
        [] {
            hasLostPool = threadsBeforeFork == 0;
            if (!hasLostPool)
                cv::setNumThreads(threadsBeforeFork);
        });
#endif
}

} // namespace

void bindThreads(nb::module_& module)
{
    limitThreadsToProcessors();
    guardPoolAgainstForks();
    module.def("processor_count", processorCount);
    module.def("get_num_threads", [] { return hasLostPool ? 1 : cv::getNumThreads(); });
    module.def("set_num_threads", [](int count) {
        if (!hasLostPool)
            cv::setNumThreads(count);
    });
}

} // namespace flowfields::io
