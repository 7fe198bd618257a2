#include "program_test.hpp"

#include "flowfields_io/files/folder_lock.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"

#include <set>

namespace cv::flowfields {
namespace {

namespace fs = std::filesystem;

/// The content of in/0.png to in/6.png moves by (2, 1) from each to the next.
class Pans : public ProgramTest
{
protected:
    void SetUp() override
    {
        const Mat scene = deadLeaves({140, 90}, 4);
        for (int i = 0; i < 7; ++i)
            imwrite(folder / format("in/%d.png", i), scene(Rect(12 - 2 * i, 6 - i, 128, 80)));
    }

    /// It must succeed without a word.
    void flowfields(const std::string& arguments)
    {
        EXPECT_EQ(run("flowfields --preset=ultrafast " + arguments), 0);
        EXPECT_EQ(output, "");
    }

    /// The folder holds these flows and no others.
    void expectFlows(const std::string& name, const std::set<std::string>& expected, const Vec2f& motion)
    {
        std::set<std::string> found;
        for (const auto& entry : fs::directory_iterator(folder / name))
            if (entry.path().extension() == ".flo")
            {
                found.insert(entry.path().stem().string());
                EXPECT_LT(mean(distanceFrom(io::readFlow(entry.path()), motion))[0], 0.25) << entry.path();
            }
        EXPECT_EQ(found, expected);
    }
};

TEST_F(Pans, StepStrideAndRangeChooseThePairs)
{
    flowfields("in far --step=3");
    expectFlows("far", {"0", "1", "2", "3"}, {6, 3});
    flowfields("in apart --stride=2 --frames=1:5");
    expectFlows("apart", {"2", "4"}, {2, 1});
    flowfields("in apart --stride=2 --frames=:2");
    expectFlows("apart", {"0", "2", "4"}, {2, 1});
}

TEST_F(Pans, BackwardFlowAndConfidenceCanBeAddedLater)
{
    flowfields("in out --frames=4:");
    const auto written = fs::last_write_time(folder / "out/4.flo");
    flowfields("in out --frames=4: --backward=back --confidence=out/sure");
    expectFlows("back", {"4", "5"}, {-2, -1});
    EXPECT_GT(imread(folder / "out/sure/5.png", IMREAD_UNCHANGED).at<uchar>(40, 60), 150);
    EXPECT_TRUE(fs::last_write_time(folder / "out/4.flo") == written);
    expectRefusal("flowfields --preset=ultrafast in back", 1, {"'content backward'"});
}

TEST_F(Pans, AResizedFlowCountsItsOwnPixels)
{
    flowfields("in out --resize=0x160 --frames=5:");
    expectFlows("out", {"5"}, {4, 2});
    flowfields("in/0.png in/2.png out.flo --resize=64x80");
    EXPECT_EQ(io::readFlow(folder / "out.flo").size(), Size(64, 80));
    EXPECT_LT(mean(distanceFrom(io::readFlow(folder / "out.flo"), {2, 2}))[0], 0.25);
}

TEST_F(Pans, AMaskHidesWhatStandsStill)
{
    const Rect logo(30, 16, 60, 48);
    Mat1b mask(80, 128, 255);
    mask(logo) = 0;
    imwrite(folder / "mask.png", mask);
    for (const char* name : {"in/0.png", "in/1.png"})
    {
        const Mat frame = imread(folder / name);
        deadLeaves(logo.size(), 9).copyTo(frame(logo));
        imwrite(folder / name, frame);
    }
    flowfields("in out --frames=0:1 --mask=mask.png --confidence=sure");
    expectFlows("out", {"0"}, {2, 1});
    EXPECT_EQ(largest(imread(folder / "sure/0.png", IMREAD_GRAYSCALE)(logo)), 0);
    flowfields("in large --frames=0:1 --mask=mask.png --resize=192x0");
    expectFlows("large", {"0"}, {3, 1.5});
    imwrite(folder / "mask.png", mask.rowRange(0, 9));
    expectRefusal("flowfields --preset=ultrafast in out --mask=mask.png", 1, {"computed with 'mask "});
    expectRefusal("flowfields in/0.png in/1.png o.flo --mask=mask.png", 1, {"mask.png", "128x9", "128x80"});
}

TEST_F(Pans, AFileThatIsCutShortIsWrittenAgainInEveryFormat)
{
    for (const std::string kind : {"flo", "png", "npy", "exr", "jpg"})
    {
        const double bound = kind == "jpg" ? 8 : 0;
        const std::string command = format("in %s --frames=4: --format=%s%s", kind.c_str(), kind.c_str(),
                                           bound > 0 ? " --bound=8" : "");
        flowfields(command);
        const io::Path flow = folder / format("%s/4.%s", kind.c_str(), kind.c_str()),
                       file = io::filesOfFlow(flow).back();
        EXPECT_LT(mean(distanceFrom(io::readFlow(flow, bound), {2, 1}))[0], 0.25) << kind;
        EXPECT_TRUE(io::isWholeFile(file)) << kind;
        const auto whole = contents();
        for (uintmax_t size = fs::file_size(file) - 1; size > 0; size /= 3)
        {
            fs::resize_file(file, size);
            EXPECT_FALSE(io::isWholeFile(file)) << kind << " " << size;
        }
        flowfields(command);
        EXPECT_TRUE(contents() == whole) << kind;
    }
    // 2 px of -8 to 8.
    EXPECT_NEAR(imread(folder / "jpg/flow_x_5.jpg", IMREAD_UNCHANGED).at<uchar>(40, 60), 159, 3);
    EXPECT_LT(norm(imread(folder / "exr/5.exr", IMREAD_UNCHANGED).at<Vec3f>(40, 60) - Vec3f(0, 1, 2)), 0.2);
}

TEST_F(Pans, OptionsThatChangeTheFlowsAreRecorded)
{
    flowfields("in out --step=2 --frames=4:");
    EXPECT_EQ(io::readFile(folder / "out/flowfields-options.txt"), "flowfields-options 1\nstep 2\n");
    const std::string command = "flowfields --preset=ultrafast in out ";
    expectRefusal(command, 1, {"'step 2', not the default options"});
    expectRefusal(command + "--step=2 --resize=64x0", 1, {"resize 64x0"});
    io::writeFile(folder / "in/6.png", io::readFile(folder / "in/0.png"));
    expectRefusal(command + "--step=2", 1, {"4.flo", "other frames"});
}

TEST_F(Pans, ImpossibleCombinationsAreRefused)
{
    const std::pair<const char*, const char*> mistakes[] = {
        {"in out --format=jpg", "needs a bound"},
        {"in out --bound=20", "jpg alone"},
        {"in out --step=0", "'0'"},
        {"in out --frames=5:2", "no pair"},
        {"in out --frames=3", "FIRST:LAST"},
        {"in out --resize=0x0", "WIDTHxHEIGHT"},
        {"in out --backward=./out/", "of their own"},
        {"in/0.png in/1.png o.flo --stride=2", "two images"}};
    for (const auto& [arguments, word] : mistakes)
        expectRefusal(std::string("flowfields ") + arguments, 2, {word});
    expectRefusal("flowfields in out --step=7", 1, {"0 to 6"});
    expectRefusal("flowfields in out --mask=none.png", 1, {"none.png"});
}

TEST_F(Pans, ACutIsNamedAndIsNoFailure)
{
    imwrite(folder / "in/7.png", deadLeaves({128, 80}, 11));
    EXPECT_EQ(run("flowfields --preset=ultrafast in out"), 0);
    EXPECT_EQ(output,
              "flowfields: " + (fs::path("out") / "6.flo").string() +
                  ": 6 and 7 look unrelated, as at a cut between scenes, so this flow may mean nothing\n");
    EXPECT_TRUE(fs::exists(folder / "out/6.flo"));
}

TEST_F(Pans, AFolderServesOneRunAtATime)
{
    {
        const io::FolderLock otherRun(folder / "out");
        expectRefusal("flowfields in out", 1, {"another run"});
    }
    // A killed run leaves the file, but not the lock on it.
    const io::Path lock = io::Path(folder / "out") / io::FolderLock::kFile;
    io::writeFile(lock, "");
    flowfields("in out --frames=5:");
    EXPECT_FALSE(fs::exists(lock));
}

#ifndef _WIN32
TEST_F(Pans, AReplacedOutputKeepsItsPermissionsAndALinkStaysALink)
{
    constexpr fs::perms kGroupReads = fs::perms::owner_read | fs::perms::group_read;
    io::writeFile(folder / "private.flo", "old");
    fs::permissions(folder / "private.flo", kGroupReads);
    fs::create_symlink("../target.flo", folder / "links/dangling.flo");
    fs::create_symlink("links/dangling.flo", folder / "link.flo");
    flowfields("in/0.png in/1.png private.flo --backward=link.flo");
    EXPECT_TRUE(fs::status(folder / "private.flo").permissions() == kGroupReads);
    EXPECT_TRUE(io::isWholeFile(folder / "private.flo") && io::isWholeFile(folder / "target.flo"));
    EXPECT_TRUE(fs::is_symlink(folder / "link.flo") && fs::is_symlink(folder / "links/dangling.flo"));
}
#endif

} // namespace
} // namespace cv::flowfields
