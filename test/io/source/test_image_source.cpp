#include "program_test.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/source/source.hpp"

namespace cv::flowfields {
namespace {

using Stacks = ProgramTest;

/// A big-endian BigTIFF with the tags of one grey page of 3 x 2, followed by `pixels`.
std::string describedTiff(const std::string& description, const std::string& pixels)
{
    const auto number = [](uint64_t value, size_t length) {
        return io::bytesOfNumber(value, length, io::ByteOrder::Big);
    };
    constexpr size_t kEnd = 16 + 8 + 7 * 20 + 8;
    const auto shortTag = [&](int tag, uint64_t value) {
        return number(tag, 2) + number(3, 2) + number(1, 8) + number(value << 48, 8);
    };
    return "MM" + number(43, 2) + number(8 << 16, 4) + number(16, 8) + number(7, 8) + shortTag(256, 3) +
           shortTag(257, 2) + shortTag(258, 8) + shortTag(262, 1) + number(270, 2) + number(2, 2) +
           number(description.size(), 8) + number(kEnd, 8) + shortTag(273, kEnd + description.size()) +
           shortTag(279, 6) + number(0, 8) + description + pixels;
}

TEST_F(Stacks, GiveThePagesThatOpenCvReads)
{
    RNG random(7);
    for (const int type : {CV_8UC1, CV_8UC3, CV_16UC1, CV_32FC1})
    {
        std::vector<Mat> pages(4);
        std::generate(pages.begin(), pages.end(), [&] { return randomImage({150, 70}, type, random); });
        imwrite(folder / "stack.tif", pages);
        const auto source = opened(folder / "stack.tif");
        ASSERT_EQ(source->count(), 4);
        for (const int i : {2, 0, 3, 1})
            EXPECT_TRUE(identical(source->read(i).pixels, pages[i])) << type;
    }
}

TEST_F(Stacks, OfImageJMayHaveOneSetOfTagsButNotSeveralChannels)
{
    io::writeFile(folder / "a.tif", describedTiff("ImageJ=1\nimages=3\nframes=3\n", "abcdefghijklmnopqr"));
    const auto source = opened(folder / "a.tif");
    ASSERT_EQ(source->count(), 3);
    EXPECT_TRUE(identical(source->read(2).pixels, Mat1b({2, 3}, {'m', 'n', 'o', 'p', 'q', 'r'})));
    io::writeFile(folder / "a.tif",
                  describedTiff("ImageJ=1\nimages=4\nchannels=2\nframes=2\n", std::string(24, 'x')));
    expectRefusal("flowfields a.tif out", 1, {"a.tif", "2 channels"});
}

TEST_F(Stacks, LoseNoPageInSilence)
{
    imwrite(folder / "in/run.tif", std::vector<Mat>{first, second});
    imwrite(folder / "in/run_1.tif", std::vector<Mat>{first, second});
    imwrite(folder / "in/run_2.png", first);
    ASSERT_EQ(run("flowfields in out --preset=ultrafast && flowfields in/run.tif lone --preset=ultrafast"), 0)
        << output;
    for (const auto& [name, sign] : {std::pair("out/run_000000", 1),
                                     {"out/run_000001", -1},
                                     {"out/run_1_000000", 1},
                                     {"out/run_1_000001", -1},
                                     {"lone/000000", 1}})
        EXPECT_LT(mean(distanceFrom(io::readFlow(folder / name + ".flo"), Vec2f(4, 2) * sign))[0], 0.2)
            << name;
    ASSERT_EQ(run("flowfields in/run.tif b.png o.flo --preset=ultrafast"), 0);
    EXPECT_NE(output.find("only the first of its 2 pages"), std::string::npos) << output;
    std::filesystem::resize_file(folder / "in/run.tif",
                                 std::filesystem::file_size(folder / "in/run.tif") * 3 / 4);
    expectRefusal("flowfields in/run.tif other", 1, {"run.tif", "truncated"});
}

} // namespace
} // namespace cv::flowfields
