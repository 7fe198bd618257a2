#include "processors.hpp"

#include <opencv2/core/utility.hpp>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace flowfields::io {
namespace {

/// Version 2 of the control groups has one file with both times, and "max" for no quota. Version 1 has two,
/// and -1.
int quotaOfGroup(const Path& group)
{
    double time = 0, period = 0;
    if (!(std::ifstream((group / "cpu.max").c_str()) >> time >> period))
    {
        std::ifstream((group / "cpu.cfs_quota_us").c_str()) >> time;
        std::ifstream((group / "cpu.cfs_period_us").c_str()) >> period;
    }
    return time > 0 && period > 0 ? cvCeil(std::min(time / period, 1e6)) : INT_MAX;
}

} // namespace

int processorQuota(const std::string& membership, const Path& root)
{
    int quota = INT_MAX;
    std::istringstream lines(membership);
    for (std::string number, controllers, path; std::getline(lines, number, ':') &&
                                                std::getline(lines, controllers, ':') &&
                                                std::getline(lines, path);)
        if (controllers.empty() || ("," + controllers + ",").find(",cpu,") != std::string::npos)
        {
            // A container may see its own group as the root, under the name that it has on the host.
            Path group = controllers.empty() ? root : Path(root / "cpu");
            quota = std::min(quota, quotaOfGroup(group));
            for (const auto& name : Path(path).relative_path())
                quota = std::min(quota, quotaOfGroup(group /= name));
        }
    return quota;
}

int processorCount()
{
    std::ostringstream membership;
    membership << std::ifstream("/proc/self/cgroup").rdbuf();
    return std::min(cv::getNumberOfCPUs(), processorQuota(membership.str(), "/sys/fs/cgroup"));
}

void limitThreadsToProcessors()
{
    if (const int count = processorCount();
        count < cv::getNumThreads() && !std::getenv("OPENCV_FOR_THREADS_NUM"))
        cv::setNumThreads(count);
}

} // namespace flowfields::io
