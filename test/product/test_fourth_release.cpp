// What users stored with the fourth release keeps working.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/options/settings.hpp"

namespace cv::flowfields {
namespace {

class FourthRelease : public ProgramTest
{
protected:
    void SetUp() override
    {
        std::filesystem::copy(FLOWFIELDS_PRODUCT_DATA "/fourth_release", folder.path,
                              std::filesystem::copy_options::recursive);
    }

    void expectFinished(const std::string& command, const std::string& flow, const Vec2f& motion = {2, 1})
    {
        const auto before = contents();
        for (int round = 0; round < 2; ++round)
            ASSERT_EQ(run(command + " --format=png"), 0) << output;
        const auto after = contents();
        for (const auto& [path, bytes] : before)
            EXPECT_TRUE(isKeptOrMigrated(path, bytes, after.at(path))) << path;
        EXPECT_LT(norm(io::readFlow(folder / flow)(12, 16) - motion), 0.5) << flow;
    }

    /// The file must come to a preset with these changes.
    void expectSettings(const std::string& name, const std::string& changes) const
    {
        EXPECT_EQ(io::parameterText(*Algorithm::load<FlowFields>(folder / name)),
                  io::parameterText(*Algorithm::loadFromString<FlowFields>(changes)))
            << name;
    }
};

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
