#include "test_common.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/options/processors.hpp"

namespace cv::flowfields {
namespace {

TEST(Processors, TheSmallestQuotaOfAGroupAndOfThoseAboveItCounts)
{
    const ScratchFolder root;
    io::writeFile(root / "pod/cpu.max", "250000 100000\n");
    io::writeFile(root / "pod/task/cpu.max", "max 100000\n");
    EXPECT_EQ(io::processorQuota("0::/pod/task\n", root.path), 3);
    EXPECT_EQ(io::processorQuota("0::/\n", root.path), INT_MAX);
    EXPECT_EQ(io::processorQuota("", root.path), INT_MAX);

    io::writeFile(root / "cpu/cpu.cfs_period_us", "100000\n");
    io::writeFile(root / "cpu/cpu.cfs_quota_us", "-1\n");
    const std::string firstVersion = "5:cpuset:/pod\n4:cpu,cpuacct:/docker/name/on/the/host\n";
    EXPECT_EQ(io::processorQuota(firstVersion, root.path), INT_MAX);
    io::writeFile(root / "cpu/cpu.cfs_quota_us", "50000\n");
    EXPECT_EQ(io::processorQuota(firstVersion, root.path), 1);
}

} // namespace
} // namespace cv::flowfields
