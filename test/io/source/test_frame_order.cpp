#include "test_common.hpp"

#include "flowfields_io/source/frame_order.hpp"

namespace cv::flowfields {
namespace {

std::vector<std::string> sortedNames(const std::vector<std::string>& names)
{
    std::vector<io::Path> files;
    for (auto name = names.rbegin(); name != names.rend(); ++name)
        files.emplace_back(*name + ".png");
    io::sortFrames(files);
    std::vector<std::string> sorted(files.size());
    std::transform(files.begin(), files.end(), sorted.begin(),
                   [](const io::Path& file) { return file.stem().string(); });
    return sorted;
}

TEST(FrameNames, WithOneReadingAreInItsOrder)
{
    const std::vector<std::vector<std::string>> orders = {{"f2", "F9", "f10"},
                                                          {"frame-1", "frame-2", "frame-10"},
                                                          {"t_1.0", "t_1.05", "t_1.1"},
                                                          {"t1,05", "t1,1", "t1,15"},
                                                          {"t_1", "t_1.25", "t_1.5"},
                                                          {"0.25s", "0.5s", "0.75s", "1.0s"},
                                                          {"shot1.8", "shot1.9", "shot1.10", "shot1.11"},
                                                          {"a.1.8", "a.1.9", "a.1.10"},
                                                          {"s1.08", "s1.99", "s1.100"},
                                                          {"v1.2.9", "v1.2.11", "v1.11.0"},
                                                          {"t-2", "t-1", "t0", "t1"},
                                                          {"t_-1.0", "t_-0.5", "t_0.0", "t_0.5"},
                                                          {"t_0", "t_5e-05", "t_0.0001"},
                                                          {"2024-01-31_23.59.59", "2024-02-01_00.00.00"},
                                                          {"1700000000123456781", "1700000000123456782"},
                                                          {"cam-1_t0.5", "cam-1_t1.5", "cam-2_t0.5"}};
    for (const auto& names : orders)
        EXPECT_EQ(sortedNames(names), names);
}

TEST(FrameNames, WithTwoReadingsAreRefused)
{
    for (const std::vector<std::string>& names : {std::vector<std::string>{"a1.2", "a1.11", "a1.3"},
                                                  {"t_-2", "t_-1", "t_-3", "t_-4"},
                                                  {"1.5", "1.25"}})
        EXPECT_TRUE(throwsMentioning([&] { sortedNames(names); }, {"two orders", names[1] + ".png"}));
}

} // namespace
} // namespace cv::flowfields
