// What users stored with the second release keeps working.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"

namespace cv::flowfields {
namespace {

class SecondRelease : public ProgramTest
{
protected:
    void SetUp() override
    {
        std::filesystem::copy(FLOWFIELDS_PRODUCT_DATA "/second_release", folder.path,
                              std::filesystem::copy_options::recursive);
    }
};

TEST_F(SecondRelease, ItsFoldersAreFinished)
{
    for (const auto& [preset, more] : {std::pair<std::string, std::string>("ultrafast", ""),
                                       {"accurate", "--confidence=accurate_confidence"}})
    {
        const auto before = contents();
        ASSERT_EQ(
            run(format("flowfields frames %s --preset=%s %s", preset.c_str(), preset.c_str(), more.c_str())),
            0)
            << output;
        const auto after = contents();
        EXPECT_EQ(after.size(), before.size() + (more.empty() ? 2 : 4));
        for (const auto& [path, bytes] : before)
            EXPECT_TRUE(isKeptOrMigrated(path, bytes, after.at(path))) << path;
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

} // namespace
} // namespace cv::flowfields
