// Multi-page TIFFs, the order of names, and the sizes in images' headers.
#include "program_test.hpp"

#include "flowfields_io/files/bytes.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/images.hpp"
#include "flowfields_io/source/frame_order.hpp"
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

TEST(ImageSizes, AreReadFromTheHeader)
{
    const ScratchFolder folder;
    for (const std::string extension :
         {"png", "jpg", "bmp", "webp", "jp2", "ppm", "pam", "pfm", "exr", "hdr", "tif"})
    {
        if (!haveImageWriter("." + extension))
            continue;
        const bool isFloat = extension == "pfm" || extension == "exr" || extension == "hdr";
        const std::string name = folder / ("a." + extension);
        imwrite(name, Mat(70, 300, isFloat ? CV_32FC3 : CV_8UC3, Scalar::all(1)));
        EXPECT_EQ(io::readFrame(name, 0.021).pixels.size(), Size(300, 70));
        EXPECT_TRUE(throwsMentioning([&] { io::readFrame(name, 0.02); }, {name, "300x70", "maxMegapixels"}));
    }
    io::writeFile(folder / "huge.pgm", "P5 # 1 1\n30000 20000 255 ");
    EXPECT_TRUE(throwsMentioning([&] { io::readFrame(folder / "huge.pgm", 40); }, {"30000x20000"}));
}

} // namespace
} // namespace cv::flowfields
