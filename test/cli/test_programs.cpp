#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"

#include <fstream>

namespace cv::flowfields {
namespace {

using CommandLine = ProgramTest;

TEST_F(CommandLine, WritesWhatTheLibraryComputes)
{
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_PLUS, FlowFields::DATA_CENSUS);
    algorithm->setCellSize(5);
    Mat flow;
    algorithm->calc(first, second, flow);
    io::writeFile(folder / "p.yml", "cellSize: 5\n");
    ASSERT_EQ(
        run("flowfields a.png b.png 'my flow.FLO' --preset plus --data=census --params p.yml --view=v.png"),
        0)
        << output;
    EXPECT_EQ(output, "");
    EXPECT_TRUE(identical(readOpticalFlow(folder / "my flow.FLO"), flow));
    EXPECT_EQ(imread(folder / "v.png").size(), first.size());

    algorithm->save(folder / "saved.json");
    ASSERT_EQ(run("flowfields --params=saved.json a.png b.png kitti.png"), 0) << output;
    EXPECT_LE(norm(io::readFlow(folder / "kitti.png"), flow, NORM_INF), 1. / 128);

    std::vector<Point2f> from, to, storedFrom, storedTo;
    algorithm->calcMatches(first, second, from, to);
    ASSERT_EQ(run("flowfields --params=saved.json a.png b.png matches.txt"), 0) << output;
    std::ifstream lines(folder / "matches.txt");
    for (Point2f a, b; lines >> a.x >> a.y >> b.x >> b.y;)
    {
        storedFrom.push_back(a);
        storedTo.push_back(b);
    }
    EXPECT_GT(from.size(), 100U);
    EXPECT_EQ(storedFrom, from);
    EXPECT_EQ(storedTo, to);
}

TEST_F(CommandLine, WritesBackwardFlowAndConfidence)
{
    ASSERT_EQ(run("flowfields a.png b.png f.flo --preset=ultrafast --backward=back.flo --confidence=c.png"),
              0)
        << output;
    EXPECT_LT(mean(distanceFrom(readOpticalFlow(folder / "f.flo"), {4, 2}))[0], 0.1);
    EXPECT_LT(mean(distanceFrom(readOpticalFlow(folder / "back.flo"), {-4, -2}))[0], 0.1);
    const Mat1b confidence = imread(folder / "c.png", IMREAD_UNCHANGED);
    EXPECT_GT(confidence(25, 30), 200);
    EXPECT_EQ(confidence(25, 71), 0);
}

TEST_F(CommandLine, TakesOneGreyAndOneDeepColourFrame)
{
    cvtColor(first, first, COLOR_BGR2GRAY);
    second.convertTo(second, CV_16U, 257);
    imwrite(folder / "grey.png", first);
    imwrite(folder / "deep.tif", second);
    ASSERT_EQ(run("flowfields grey.png deep.tif out.flo"), 0) << output;
    EXPECT_LT(mean(distanceFrom(readOpticalFlow(folder / "out.flo"), {4, 2}))[0], 0.1);
}

TEST_F(CommandLine, TakesNamesOutsideAscii)
{
    const std::string frames = "Größe 映像", mask = "μάσκα.png", parameters = "параметры.yml";
    io::writeFile(folder / (frames + "/кадр 1.png"), io::readFile(folder / "a.png"));
    io::writeFile(folder / (frames + "/кадр 2.png"), io::readFile(folder / "b.png"));
    imwrite(folder / mask, Mat1b(first.size(), 255));
    io::writeFile(folder / parameters, "preset: ultrafast\n");
    const std::string command =
        "flowfields '" + frames + "/' 流れ🌊/ --mask=" + mask + " --params=" + parameters;
    // The second run reads the names back from the folder's record.
    for (int i = 0; i < 2; ++i)
        ASSERT_EQ(run(command), 0) << output;
    // u8path names the same file in every code page.
    const io::Path flow = folder.path / std::filesystem::u8path("流れ🌊/кадр 1.flo");
    ASSERT_TRUE(exists(flow));
    EXPECT_LT(mean(distanceFrom(io::readFlow(flow), {4, 2}))[0], 0.1);
    ASSERT_EQ(run("flowfields a.png b.png 矢.jpg --bound=8 --view=色.png --preset=ultrafast"), 0) << output;
    for (const char* name : {"flow_x_矢.jpg", "flow_y_矢.jpg", "色.png"})
        EXPECT_TRUE(exists(folder.path / std::filesystem::u8path(name))) << name;
    expectRefusal("flowfields '" + frames + "' '" + frames + "/'", 1, {"holds the frames"});
    expectRefusal("flowfields a.png 無い.png o.flo", 1, {"無い.png", "No such file"});
}

TEST_F(CommandLine, FollowsAndReadsStacksWithNamesOutsideAscii)
{
    io::writeFile(folder / "映像/кадр 1.png", io::readFile(folder / "a.png"));
    io::writeFile(folder / "映像/кадр 2.png", io::readFile(folder / "b.png"));
    io::writeFile(folder / "σημεία.csv", "x,y\r\n30,20\r\n");
    const auto pathOf = [&](const std::string& name) {
        return io::Path(folder.path / std::filesystem::u8path(name));
    };
    ASSERT_EQ(run("flowfields 映像 軌跡.csv --points=σημεία.csv --aligned=静止.tif --preset=ultrafast"), 0)
        << output;
    const std::string table = io::readFile(pathOf("軌跡.csv"));
    Point2f moved;
    char comma = 0;
    std::istringstream(table.substr(table.find("\n1,0,") + 5)) >> moved.x >> comma >> moved.y;
    EXPECT_LT(norm(moved - Point2f(34, 22)), 0.2) << table;

    const Rect inside(8, 8, 50, 36);
    for (const std::string format : {"tif", "exr"})
    {
        ASSERT_EQ(run("flowfields 静止.tif 流れ --preset=ultrafast --format=" + format), 0) << output;
        const Mat2f flow = io::readFlow(pathOf("流れ/000000." + format));
        EXPECT_LT(mean(distanceFrom(flow, {0, 0})(inside))[0], 0.2) << "the aligned stack still moves";
    }
}

TEST_F(CommandLine, MistakesAreRefusedWithTheChoices)
{
    expectRefusal("flowfields a.png b.png", 2, {"FIRST SECOND OUT"});
    expectRefusal("flowfields a.png b.png o.flo extra", 2, {"4 file names"});
    expectRefusal("flowfields a.png b.png o.flo --prest=plus", 2, {"--prest", "--preset, --data"});
    expectRefusal("flowfields a.png b.png o.flo --preset=fast", 2, {"'fast'", "plus-fast-x2"});
    expectRefusal("flowfields a.png b.png o.flo --data=surf", 2, {"'surf'", "census"});
    expectRefusal("flowfields a.png b.png o.flo --view", 2, {"--view needs a value"});
    expectRefusal("flowfields --view= a.png b.png o.flo", 2, {"--view needs a value"});
    expectRefusal("flowfields a.png b.png o.flo --view --preset=plus", 2, {"--view needs a value"});
    expectRefusal("flowfields '[a,b].png' -- -b.png o.flo", 1, {"[a,b].png", "No such file"});
    expectRefusal("flowfields a.png b.png o.flo --preset=plus --preset=basic", 2, {"twice"});
    expectRefusal("flowfields a.png b.png o.jpg", 2, {"o.jpg", ".flo"});
}

TEST_F(CommandLine, BadFilesAreNamed)
{
    imwrite(folder / "small.png", first.rowRange(0, 9));
    io::writeFile(folder / "text.png", "hello");
    io::writeFile(folder / "p.yml", "preset: basic\n");
    expectRefusal("flowfields a.png none.png o.flo", 1, {"none.png", "No such file"});
    expectRefusal("flowfields text.png b.png o.flo", 1, {"text.png", "not an image"});
    expectRefusal("flowfields a.png small.png o.flo", 1, {"small.png", "72x9", "72x56"});
    io::writeFile(folder / "zero.yml", "cellSize: 0\n");
    io::writeFile(folder / "loop.yml", "--- {cellSize: 3}\nabc-x\ny");
    expectRefusal("flowfields a.png b.png o.flo --params=zero.yml", 1, {"zero.yml: cellSize is 0"});
    expectRefusal("flowfields a.png b.png o.flo --params=loop.yml", 1, {"loop.yml: not valid"});
    expectRefusal("flowfields a.png b.png o.flo --params=.", 1, {"cannot be read"});
    expectRefusal("flowfields a.png b.png o.flo --params=p.yml --preset=plus", 1, {"p.yml", "basic"});
}

TEST_F(CommandLine, OutputsAreCompleteOrAbsentAndSpareTheInputs)
{
    io::writeFile(folder / "old.flo", "an earlier result");
    expectRefusal("flowfields a.png b.png ./b.png", 1, {"overwrite b.png"});
    expectRefusal("flowfields a.png b.png o.png --view=o.png", 1, {"overwrite o.png"});
    expectRefusal("flowfields a.png b.png o.flo --view=missing/v.png", 1, {"missing/v.png", "No such file"});
    expectRefusal("flowfields a.png b.png o.flo --view=v.xyz", 1, {"v.xyz", "format"});
#ifndef _WIN32
    std::filesystem::create_symlink("a.png", folder / "link.png");
    expectRefusal("flowfields a.png b.png o.flo --view=link.png", 1, {"overwrite a.png"});
    expectRefusal("ulimit -f 8; flowfields a.png b.png old.flo", 1, {"old.flo", "too large"});
#endif
}

using OtherPrograms = ProgramTest;

TEST_F(OtherPrograms, MinimalExampleFindsTheShift)
{
    ASSERT_EQ(run("flowfields_minimal a.png b.png out.flo"), 0) << output;
    EXPECT_LT(mean(distanceFrom(readOpticalFlow(folder / "out.flo"), {4, 2}))[0], 0.1);
}

TEST_F(OtherPrograms, TheOtherSamplesFindTheShift)
{
    ASSERT_EQ(run("flowfields_confidence a.png b.png trusted.png"), 0) << output;
    const Mat1b trusted = imread(folder / "trusted.png", IMREAD_GRAYSCALE);
    EXPECT_EQ(trusted(25, 30), 255);
    EXPECT_EQ(trusted(25, 71), 0);
    EXPECT_NE(output.find("4.0, 2.0"), std::string::npos) << output;
    EXPECT_NE(output.find("-4.0, -2.0"), std::string::npos) << output;

    ASSERT_EQ(run("flowfields_matches a.png b.png out.flo"), 0) << output;
    EXPECT_LT(mean(distanceFrom(readOpticalFlow(folder / "out.flo"), {4, 2}))[0], 0.3);

    for (int i = 0; i < 3; ++i)
        imwrite(folder / format("%d.png", i), i == 1 ? second : first);
    ASSERT_EQ(run("flowfields_video %d.png"), 0) << output;
    EXPECT_NE(output.find("frame 1: 4.0, 2.0\nframe 2: -4.0, -2.0\n"), std::string::npos) << output;
}

TEST_F(OtherPrograms, EvalReportsAKnownError)
{
    imwrite(folder / "data/other-data/Still/frame10.png", first);
    imwrite(folder / "data/other-data/Still/frame11.png", first);
    writeOpticalFlow(folder / "data/other-gt-flow/Still/flow10.flo", Mat2f(first.size(), Vec2f(30, 40)));
    ASSERT_EQ(run("flowfields_eval data --methods=plus-fast,dis-medium --pictures=out --plot=p.svg"), 0);
    output.erase(
        std::unique(output.begin(), output.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
        output.end());
    EXPECT_NE(output.find("plus-fast 50.000 50.000 - 100.00 0.00 "), std::string::npos) << output;
    EXPECT_NE(output.find("dis-medium 50.000 50.000 - 100.00 - "), std::string::npos) << output;
    EXPECT_NE(io::readFile(folder / "p.svg").find(">dis-medium</text>"), std::string::npos);
    EXPECT_FALSE(imread(folder / "out/middlebury/Still_plus-fast.png").empty());

    expectRefusal("flowfields_eval data --methods=dis", 2, {"'dis'", "dis-medium"});
    io::writeFile(folder / "data/other-gt-flow/Still/flow10.flo", "PIEH");
    expectRefusal("flowfields_eval data", 1, {"flow10.flo"});
}

TEST_F(OtherPrograms, BenchmarkListsEachCase)
{
    ASSERT_EQ(run("flowfields_benchmark a.png b.png --runs=1 --cases=plus:census/matches"), 0) << output;
    EXPECT_NE(output.find("72x56, 2 threads"), std::string::npos) << output;
    EXPECT_NE(output.find("plus:census/matches"), std::string::npos) << output;
}

} // namespace
} // namespace cv::flowfields
