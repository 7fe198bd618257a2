#include "program_test.hpp"

#include "evaluation/scenes.hpp"
#include "flowfields_cli/progress.hpp"
#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/run/messages.hpp"
#include "flowfields_io/run/output_folder.hpp"
#include "flowfields_io/run/run.hpp"
#include "flowfields_io/source/frame_order.hpp"
#include "paper/describe/network.hpp"

#include <opencv2/videoio.hpp>

namespace cv::flowfields {
namespace {

namespace fs = std::filesystem;

/// Frame i is 2 i pixels to the right of the one before. They are in frames/ from f8.png on, and in clip.avi.
class Sequences : public ProgramTest
{
protected:
    using Names = std::vector<std::string>;

    void SetUp() override
    {
        VideoWriter video(folder / "clip.avi", VideoWriter::fourcc('M', 'J', 'P', 'G'), 10, frame(0).size());
        for (int i = 0; i < 5; ++i)
        {
            imwrite(folder / format("frames/f%d.png", 8 + i), frame(i));
            video.write(frame(i));
        }
    }

    Mat frame(int i) const { return scene(Rect(30 - i * (i + 1), 0, 96, 64)).clone(); }

    /// The pairs that had to be computed.
    int compute(const std::string& name, const std::string& frames = ":")
    {
        const io::RunOptions options = io::parseRunOptions({{"output", folder / "out"}, {"frames", frames}});
        io::Settings settings("", "", {});
        settings.set(algorithm->getParameters());
        const std::unique_ptr<io::Source> source = io::openSource(folder / name, options, *algorithm);
        io::Run own(*source, options);
        const std::vector<int> pairs = own.plan();
        const io::FolderClaim claim(*source, options, settings);
        int count = 0;
        const io::Report report =
            own.compute(*algorithm, pairs, [&](int, int computed) { count = computed; });
        if (const Names problems = io::problemsOf(*source, options, report); !problems.empty())
            throw io::FileError(io::listed(problems));
        return count;
    }

    std::vector<std::string> flows() const
    {
        std::vector<std::string> names;
        for (const auto& entry : fs::directory_iterator(folder / "out"))
            if (entry.path().filename().string().rfind("flowfields-", 0) != 0)
                names.push_back(entry.path().filename().string());
        std::sort(names.begin(), names.end(), io::naturalLess);
        return names;
    }

    const Mat scene = deadLeaves({130, 64}, 3);
    const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
};

TEST_F(Sequences, AFolderGivesTheFlowsOfItsPairsInNaturalOrder)
{
    for (const char* stray : {"frames/notes.txt", "frames/._f9.png", "frames/cover.jpg",
                              "frames/f1.png/inner", "out/.flowfields-7.part.flo"})
        io::writeFile(folder / stray, "x");
    ASSERT_EQ(run("flowfields frames out --preset=ultrafast"), 0) << output;
    EXPECT_EQ(output, "");
    EXPECT_EQ(flows(), Names({"f8.flo", "f9.flo", "f10.flo", "f11.flo"}));
    for (int i = 0; i < 4; ++i)
    {
        Mat expected;
        algorithm->calc(frame(i), frame(i + 1), expected);
        EXPECT_TRUE(identical(readOpticalFlow(folder / format("out/f%d.flo", 8 + i)), expected));
    }
}

TEST_F(Sequences, AVideoGivesFlowsAndAViewWithOneColourScale)
{
    ASSERT_EQ(run("flowfields clip.avi out --preset=ultrafast --format=png --view=view.avi"), 0) << output;
    EXPECT_EQ(flows(), Names({"000000.png", "000001.png", "000002.png", "000003.png"}));
    VideoCapture view(folder / "view.avi");
    EXPECT_EQ(view.get(CAP_PROP_FPS), 10);
    for (int i = 0; i < 4; ++i)
    {
        EXPECT_NEAR(io::readFlow(folder / format("out/%06d.png", i))(30, 40)[0], 2 * (i + 1), 0.3);
        Mat3b image;
        ASSERT_TRUE(view.read(image));
        // Red, with a saturation in proportion to the motion.
        EXPECT_NEAR(image(30, 40)[1], 255 - 255 * (i + 1) / 4., 20);
    }
    EXPECT_FALSE(view.grab());
}

TEST_F(Sequences, ARerunComputesOnlyWhatIsMissing)
{
    EXPECT_EQ(compute("frames", "1:3"), 2);
    EXPECT_EQ(flows(), Names({"f9.flo", "f10.flo"}));
    EXPECT_EQ(compute("frames"), 2);
    const auto complete = contents();
    fs::remove(folder / "out/f9.flo");
    io::writeFile(folder / "out/f11.flo", "");
    EXPECT_EQ(compute("frames"), 2);
    EXPECT_TRUE(contents() == complete);
    imwrite(folder / "frames/f13.png", frame(5));
    EXPECT_EQ(compute("frames"), 1);
}

TEST_F(Sequences, OtherSettingsAndOtherFramesAreNotMixedIn)
{
    compute("frames");
    expectRefusal("flowfields frames out --preset=accurate", 1, {"preset: ultrafast", "preset: accurate"});
    const auto before = contents();
    EXPECT_TRUE(throwsMentioning([&] { compute("clip.avi"); }, {"other frames"}));
    algorithm->setRandomSeed(1);
    EXPECT_TRUE(throwsMentioning([&] { compute("frames"); }, {"randomSeed: 0", "randomSeed: 1"}));
    algorithm->setRandomSeed(0);
    EXPECT_TRUE(contents() == before);

    imwrite(folder / "frames/f12.png", frame(0));
    EXPECT_TRUE(throwsMentioning([&] { compute("frames"); }, {"f11.flo", "other frames"}));
    fs::remove(folder / "out/f11.flo");
    EXPECT_EQ(compute("frames"), 1);
    fs::remove(folder / "out/flowfields-source.txt");
    EXPECT_TRUE(throwsMentioning([&] { compute("frames"); }, {"origin is unknown"}));
}

TEST_F(Sequences, ARecordOfFormatOneIsAccepted)
{
    io::writeFile(folder / "two/a.pgm", "P5 2 1 255 ab");
    io::writeFile(folder / "two/b.pgm", "P5 2 1 255 ba");
    io::writeFile(folder / "out/a.flo", io::encodeFlo(Mat2f(1, 2, Vec2f())));
    io::writeFile(folder / "out/flowfields-parameters.yml", io::parameterText(*algorithm));
    io::writeFile(folder / "out/flowfields-source.txt",
                  "flowfields-source 1\nb0dbe2d62d815a8d a.pgm\n00d856116f60b98d b.pgm\n");
    EXPECT_EQ(compute("two"), 0);
}

TEST_F(Sequences, ABadFrameCostsOnlyItsOwnPairs)
{
    io::writeFile(folder / "frames/f9.png", "damaged");
    imwrite(folder / "frames/f13.png", frame(5).rowRange(0, 9));
    EXPECT_EQ(run("flowfields frames out --preset=ultrafast"), 1);
    EXPECT_NE(output.find("f9.png: not an image"), std::string::npos) << output;
    EXPECT_NE(output.find("f13.png: it is 96x9"), std::string::npos) << output;
    EXPECT_EQ(flows(), Names({"f10.flo", "f11.flo"}));
    imwrite(folder / "frames/f9.png", frame(1));
    fs::remove(folder / "frames/f13.png");
    EXPECT_EQ(compute("frames"), 2);
}

TEST_F(Sequences, AVideoThatEndsEarlyIsReported)
{
    fs::resize_file(folder / "clip.avi", fs::file_size(folder / "clip.avi") * 3 / 4);
    EXPECT_TRUE(throwsMentioning([&] { compute("clip.avi"); }, {"clip.avi", "of its 5 frames"}));
    EXPECT_EQ(flows().at(0), "000000.flo");
}

TEST_F(Sequences, ATrimmedMp4IsWholeButATruncatedOneIsNot)
{
    // It holds 12 frames, of which its edit list shows the last 5.
    const std::string bytes = io::readFile(FLOWFIELDS_PRODUCT_DATA "/trimmed.mp4");
    io::writeFile(folder / "trimmed.mp4", bytes);
    EXPECT_EQ(compute("trimmed.mp4"), 4);
    fs::remove_all(folder / "out");
    io::writeFile(folder / "cut.mp4", bytes.substr(0, bytes.size() - 20));
    EXPECT_TRUE(throwsMentioning([&] { compute("cut.mp4"); }, {"cut.mp4", "truncated"}));
}

TEST_F(Sequences, AModelCountsByItsContentAndNotByItsPath)
{
    if (!haveNetworks())
        GTEST_SKIP();
    const std::string model = io::readFile(FLOWFIELDS_TEST_DATA "/colours_and_right_red.onnx");
    io::writeFile(folder / "a.onnx", model);
    const std::string command = "flowfields frames out --preset=plus-fast-x2 --data=cnn --model=";
    ASSERT_EQ(run(command + "a.onnx && mv a.onnx b.onnx && " + command + "b.onnx"), 0) << output;
    io::writeFile(folder / "b.onnx", std::string(model).replace(model.find("\x80\x3F"), 1, "\x70"));
    expectRefusal(command + "b.onnx", 1, {"another model"});
}

TEST_F(Sequences, MistakesAreRefused)
{
    io::writeFile(folder / "text.mp4", "hello");
    io::writeFile(folder / "empty/notes.txt", "hello");
    EXPECT_TRUE(throwsMentioning([&] { compute("text.mp4"); }, {"text.mp4", "not a video"}));
    EXPECT_TRUE(throwsMentioning([&] { compute("none.mp4"); }, {"none.mp4", "No such file"}));
    EXPECT_TRUE(throwsMentioning([&] { compute("empty"); }, {"0 images"}));
    expectRefusal("flowfields frames frames/", 1, {"holds the frames"});
    expectRefusal("flowfields frames out --view=v.png", 1, {"v.png", ".mp4"});
    expectRefusal("flowfields clip.avi out --view=clip.avi", 1, {"overwrite clip.avi"});
    expectRefusal("flowfields frames out --format=gif", 2, {"'gif'", "flo"});
    expectRefusal("flowfields frames out --backward=b.flo", 2, {"two images"});
    imwrite(folder / "frames/f9.jpg", frame(1));
    EXPECT_TRUE(throwsMentioning([&] { compute("frames"); }, {"f9.jpg", "f9.png"}));
}

TEST_F(Sequences, ATerminalShowsTheProgress)
{
#ifndef _WIN32
    ASSERT_EQ(run("script -qec 'flowfields frames out --preset=ultrafast' /dev/null </dev/null"), 0)
        << output;
    EXPECT_NE(output.find("\r2 of 4 pairs, 0:"), std::string::npos) << output;
#endif
    EXPECT_EQ(io::progressText(60, 10, 300, 200), "60 of 300 pairs, 1:20:00 left");
    EXPECT_EQ(io::progressText(7, 7, 0, 5), "7 pairs");
}

} // namespace
} // namespace cv::flowfields
