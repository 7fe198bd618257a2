// What users stored with each release keeps working, with the values that it had.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/options/settings.hpp"
#include "paper/describe/network.hpp"

#include <array>
#include <fstream>

namespace cv::flowfields {
namespace {

/// Runs in a copy of what a release has stored.
template <int Release>
class StoredBy : public ProgramTest
{
protected:
    void SetUp() override
    {
        const std::string name = std::array{"first", "second", "third", "fourth"}[Release - 1];
        std::filesystem::copy(FLOWFIELDS_PRODUCT_DATA "/" + name + "_release", folder.path,
                              std::filesystem::copy_options::recursive);
    }

    /// The command succeeds twice, and changes no file but the records, which get today's versions. Returns
    /// how many files it has added.
    size_t finish(const std::string& command)
    {
        const auto before = contents();
        for (int round = 0; round < 2; ++round)
            EXPECT_EQ(run(command), 0) << output;
        const auto after = contents();
        for (const auto& [path, bytes] : before)
            EXPECT_TRUE(after.at(path) == bytes || io::Path(path).filename() == "flowfields-parameters.yml" ||
                        (io::Path(path).filename() == "flowfields-source.txt" &&
                         after.at(path).rfind("flowfields-source 3\n", 0) == 0))
                << path;
        return after.size() - before.size();
    }

    void expectFinished(const std::string& command, size_t newFiles)
    {
        EXPECT_EQ(finish(command), newFiles) << command;
    }

    void expectFinished(const std::string& command, const std::string& flow, const Vec2f& motion = {2, 1})
    {
        finish(command + " --format=png");
        EXPECT_LT(errorOf(flow, motion), 0.5) << flow;
    }

    double errorOf(const std::string& name, const Vec2f& motion) const
    {
        return norm(io::readFlow(folder / name)(12, 16) - motion);
    }

    /// The file must come to a preset with these changes.
    void expectSettings(const std::string& name, const std::string& changes) const
    {
        EXPECT_EQ(io::parameterText(*Algorithm::load<FlowFields>(folder / name)),
                  io::parameterText(*Algorithm::loadFromString<FlowFields>(changes)))
            << name;
    }

    /// The lines of a file, cut at `separator`.
    std::vector<std::vector<std::string>> rowsOf(const std::string& name, char separator) const
    {
        std::vector<std::vector<std::string>> rows;
        std::ifstream file(folder / name);
        for (std::string line; std::getline(file, line);)
        {
            std::istringstream cells(line);
            rows.emplace_back();
            for (std::string cell; std::getline(cells, cell, separator);)
                rows.back().push_back(cell);
        }
        return rows;
    }
};

using FirstRelease = StoredBy<1>;
using SecondRelease = StoredBy<2>;
using ThirdRelease = StoredBy<3>;
using FourthRelease = StoredBy<4>;

TEST_F(FirstRelease, ItsFoldersAreFinishedByTheSameCommand)
{
    const std::pair<std::string, std::string> runs[] = {
        {"clip.avi video_flo --preset=accurate", "video_flo/00000%d.flo"},
        {"clip.avi video_png --format=png", "video_png/00000%d.png"},
        {"frames frames_flo --preset=original --data=sift-flow", "frames_flo/f%d.flo"},
        {"frames frames_png --preset=ultrafast --format=png", "frames_png/f%d.png"}};
    for (const auto& [line, pattern] : runs)
    {
        expectFinished("flowfields " + line, 2);
        for (int i = 0; i < 3; ++i)
            EXPECT_LT(errorOf(format(pattern.c_str(), i), {2, 1}), 0.5) << line;
    }
}

TEST_F(FirstRelease, AFolderOfEveryPresetAndDataTermIsTakenUp)
{
    const auto rows = rowsOf("presets.csv", ',');
    ASSERT_EQ(rows.size(), 36U);
    for (const char* name : {"frames_flo/f1.flo", "frames_flo/f2.flo"})
        std::filesystem::copy(folder / "frames_flo/f0.flo", folder / name);
    const size_t step = std::getenv("FLOWFIELDS_FEW_SETTINGS") ? 8 : 1;
    for (size_t i = 1; i < rows.size(); i += step)
    {
        const std::string preset = rows[i][1], dataTerm = rows[i][2];
        if (dataTerm == "cnn" && !haveNetworks())
            continue;
        std::string record = "%YAML:1.0\n---\nDenseOpticalFlow_FlowFields:\n";
        for (size_t column = 0; column < rows[0].size(); ++column)
            record += "   " + rows[0][column] + ": " + rows[i][column] + "\n";
        io::writeFile(folder / "frames_flo/flowfields-parameters.yml", record);
        // A mixture of the methods goes on as its preset's plain method.
        const bool isOurs = preset == "accurate" || preset == "ultrafast",
                   isMixture = isOurs != (dataTerm == "compact");
        EXPECT_EQ(
            run("flowfields frames frames_flo --preset=" + preset + (isMixture ? "" : " --data=" + dataTerm)),
            0)
            << output;
    }
}

TEST_F(FirstRelease, AFolderKeepsTheValuesThatItWasBegunWith)
{
    const std::string command = "flowfields frames frames_flo --preset=original --data=sift-flow";
    io::writeFile(folder / "other.yml", "seedPatchRadius: 5");
    expectRefusal(command + " --params=other.yml", 1, {"'seedPatchRadius: 8', not 'seedPatchRadius: 5'"});
    ASSERT_EQ(run(command), 0) << output;
    ASSERT_EQ(
        run("flowfields frames/f1.png frames/f2.png own.flo --params=frames_flo/flowfields-parameters.yml"),
        0)
        << output;
    EXPECT_EQ(io::readFile(folder / "own.flo"), io::readFile(folder / "frames_flo/f1.flo"));
    EXPECT_EQ(
        Algorithm::load<FlowFields>(folder / "frames_flo/flowfields-parameters.yml")->getSeedPatchRadius(),
        8);

    // So it is in a folder of this release, unless the command names another value.
    io::writeFile(folder / "other.yml", "seedPatchRadius: 8");
    std::filesystem::remove_all(folder / "frames_flo");
    ASSERT_EQ(run(command + " --params=other.yml"), 0) << output;
    std::filesystem::rename(folder / "frames_flo/f1.flo", folder / "own.flo");
    ASSERT_EQ(run("flowfields frames frames_flo"), 0) << output;
    EXPECT_EQ(io::readFile(folder / "own.flo"), io::readFile(folder / "frames_flo/f1.flo"));
    io::writeFile(folder / "other.yml", "seedPatchRadius: 3");
    expectRefusal(command + " --params=other.yml", 1, {"'seedPatchRadius: 8', not 'seedPatchRadius: 3'"});
}

TEST_F(SecondRelease, ItsFoldersAreFinished)
{
    for (const auto& [preset, more] : {std::pair<std::string, std::string>("ultrafast", ""),
                                       {"accurate", "--confidence=accurate_confidence"}})
    {
        expectFinished(
            format("flowfields frames %s --preset=%s %s", preset.c_str(), preset.c_str(), more.c_str()),
            more.empty() ? 2 : 4);
        for (const char* name : {"/f0.flo", "/f1.flo", "/f2.flo"})
            EXPECT_LT(norm(io::readFlow(folder / (preset + name))(12, 16) - Vec2f(2, 1)), 0.5)
                << preset << name;

        ASSERT_EQ(run("flowfields frames/f2.png frames/f3.png own.flo --params=" + preset +
                      "/flowfields-parameters.yml"),
                  0)
            << output;
        EXPECT_EQ(io::readFile(folder / "own.flo"), io::readFile(folder / (preset + "/f2.flo")));
        std::filesystem::remove(folder.path / "own.flo");
    }
}

TEST_F(SecondRelease, ItsPresetsBecomeThoseOfToday)
{
    const auto [a, b] = shiftedPair({160, 120}, {5, 2});
    for (const std::string preset : {"accurate", "ultrafast"})
    {
        Mat flow, expected;
        Algorithm::load<FlowFields>(folder / (preset + "/flowfields-parameters.yml"))->calc(a, b, flow);
        Algorithm::loadFromString<FlowFields>("preset: " + preset)->calc(a, b, expected);
        EXPECT_TRUE(identical(flow, expected)) << preset;
    }
}

TEST_F(SecondRelease, ItsFolderRefusesValuesThatTheUserChanged)
{
    io::writeFile(folder / "other.yml", "refinementIterations: 7");
    expectRefusal("flowfields frames ultrafast --preset=ultrafast --params=other.yml", 1,
                  {"'refinementIterations: 2', not 'refinementIterations: 7'"});
}

TEST_F(ThirdRelease, ItsFoldersOfPairsAreFinished)
{
    expectFinished("flowfields frames accurate --preset=accurate --confidence=accurate_confidence "
                   "--backward=accurate_backward",
                   6);
    for (const std::string name : {"f0.flo", "f1.flo", "f2.flo"})
    {
        EXPECT_LT(errorOf("accurate/" + name, {2, 1}), 0.1) << name;
        EXPECT_LT(errorOf("accurate_backward/" + name, {-2, -1}), 0.1) << name;
    }
}

TEST_F(ThirdRelease, ItsFolderOfRealtimeWithSiftIsFinishedAsRealtime)
{
    expectFinished("flowfields frames realtime_sift --preset=realtime --format=png", 2);
    const std::string record = "realtime_sift/flowfields-parameters.yml";
    EXPECT_EQ(Algorithm::load<FlowFields>(folder / record)->getPyramidLevel(), 2);
    ASSERT_EQ(run("flowfields frames/f2.png frames/f3.png own.png --params=" + record), 0) << output;
    EXPECT_EQ(io::readFile(folder / "own.png"), io::readFile(folder / "realtime_sift/f2.png"));
}

TEST_F(ThirdRelease, ItsFoldersOfAReferenceAreFinished)
{
    expectFinished("flowfields frames followed --preset=ultrafast --reference=1 "
                   "--confidence=followed_visibility --aligned=followed_aligned",
                   6);
    EXPECT_LT(errorOf("followed/f0.flo", {-2, -1}), 0.3);
    EXPECT_LT(errorOf("followed/f2.flo", {2, 1}), 0.3);
    EXPECT_LT(errorOf("followed/f3.flo", {4, 2}), 0.3);
}

TEST_F(ThirdRelease, TheTableOfTracksKeepsItsColumnsAndRows)
{
    ASSERT_EQ(run("flowfields frames new.csv --preset=ultrafast --points=points.csv"), 0) << output;
    std::ifstream stored(folder / "tracks.csv"), written(folder / "new.csv");
    std::string expected, found;
    ASSERT_TRUE(std::getline(stored, expected) && std::getline(written, found));
    EXPECT_EQ(found, expected);
    int values = 0;
    for (double before = 0, now = 0; stored >> before && written >> now; ++values)
    {
        EXPECT_NEAR(now, before, 0.3) << values;
        EXPECT_EQ(written.get(), stored.get()) << values;
    }
    EXPECT_EQ(values, 8 * 5);
}

TEST_F(ThirdRelease, ItsParameterFilesRunWhatTheyRan)
{
    const Ptr<FlowFields> expected = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
    expected->setCoarserLevels(3);
    expected->setFitRounds(2);
    expected->setRandomSeed(-7);
    const auto [a, b] = shiftedPair({160, 120}, {5, 2});
    Mat expectedFlow, flow;
    expected->calc(a, b, expectedFlow);
    for (const char* name : {"levels.yml", "levels.json", "levels.xml"})
    {
        const Ptr<FlowFields> loaded = Algorithm::load<FlowFields>(folder / name);

        loaded->calc(a, b, flow);
        EXPECT_TRUE(identical(flow, expectedFlow)) << name;
    }
}

TEST_F(FourthRelease, ItsFoldersAreFinished)
{
    expectFinished("flowfields frames default", "default/f2.png");
    expectFinished("flowfields frames accurate --preset=accurate --confidence=accurate_confidence",
                   "accurate/f0.png");
    expectFinished("flowfields frames ultrafast_sift --preset=ultrafast", "ultrafast_sift/f2.png");
    expectFinished("flowfields frames plus_compact --preset=plus-fast", "plus_compact/f2.png");
    expectFinished("flowfields frames steadied --preset=ultrafast --reference=1 --motion=rigid "
                   "--aligned=steadied_aligned",
                   "steadied/f3.png", {4, 2});
    expectSettings("default/flowfields-parameters.yml", "{\"preset\": \"plus-fast\", \"minCoverage\": 0}");
}

TEST_F(FourthRelease, ItsFoldersOfAVideoAreFinishedFromThatVideoAlone)
{
    std::string other = io::readFile(folder / "clip.y4m");
    std::reverse(other.begin() + 100, other.begin() + 400);
    io::writeFile(folder / "other.y4m", other);
    expectRefusal("flowfields other.y4m video --preset=realtime --format=png", 1, {"other frames"});
    expectRefusal("flowfields - stream --preset=realtime --format=png <other.y4m", 1, {"other frames"});
    // REALTIME sees only 8 x 6 pixels of these frames, so the answer is that of a new folder.
    ASSERT_EQ(run("flowfields clip.y4m fresh --preset=realtime --format=png"), 0) << output;
    expectFinished("flowfields clip.y4m video --preset=realtime", "video/000002.png",
                   io::readFlow(folder / "fresh/000002.png")(12, 16));
    EXPECT_EQ(io::readFile(folder / "video/000002.png"), io::readFile(folder / "fresh/000002.png"));
    const std::string begun = io::readFile(folder / "stream/flowfields-source.txt");
    ASSERT_EQ(run("flowfields - stream --preset=realtime --format=png <clip.y4m"), 0) << output;
    EXPECT_EQ(io::readFile(folder / "stream/flowfields-source.txt").rfind(begun, 0), 0U);
    EXPECT_EQ(io::readFile(folder / "stream/000002.png"), io::readFile(folder / "video/000002.png"));
}

TEST_F(FourthRelease, ItsParameterFilesKeepAllThatWasRead)
{
    for (const std::string& preset : io::namesOf("preset"))
        expectSettings("parameters/" + preset + ".yml",
                       "preset: " + preset + (preset.rfind("plus", 0) == 0 ? "\nminCoverage: 0" : ""));
    expectSettings("parameters/accurate_changed.json",
                   "preset: accurate\ncoarserLevels: 2\nfitRounds: 2\nrandomSeed: -7\ncellSize: 5");
    expectSettings("parameters/plus_changed.xml",
                   "preset: plus\ndataTerm: census\npatchRadius: 5\ninterpolation: geodesic\ncellSize: "
                   "5\nkeypointSize: 3\nminCoverage: 0");
}

TEST_F(FourthRelease, ItsMixturesBecomeThePlainMethodsOfTheirPresets)
{
    for (const std::string name : {"accurate_sift", "accurate_paper_search"})
        expectSettings("parameters/mixed_" + name + ".yml", "preset: accurate\nrandomSeed: 3");
    expectSettings("parameters/mixed_ultrafast_geodesic.yml", "preset: ultrafast\nrandomSeed: 3");
    for (const std::string name : {"plus-fast_compact", "plus-fast_learned"})
        expectSettings("parameters/mixed_" + name + ".yml",
                       "preset: plus-fast\nrandomSeed: 3\nminCoverage: 0");
}

} // namespace
} // namespace cv::flowfields
