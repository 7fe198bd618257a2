// What users stored with the second release keeps working, with the values that it had.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/flows/flow_files.hpp"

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

TEST_F(SecondRelease, ItsFoldersAreFinishedWithTheirOwnValues)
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
            EXPECT_LT(norm(tools::readFlow(folder / (preset + name))(12, 16) - Vec2f(2, 1)), 0.5)
                << preset << name;

        ASSERT_EQ(run("flowfields frames/f2.png frames/f3.png own.flo --params=" + preset +
                      "/flowfields-parameters.yml"),
                  0)
            << output;
        EXPECT_EQ(tools::readFile(folder / "own.flo"), tools::readFile(folder / (preset + "/f2.flo")));
        std::filesystem::remove(folder.path / "own.flo");
    }
}

TEST_F(SecondRelease, ItsUltrafastFileKeepsTheStagesThatItNames)
{
    const Ptr<FlowFields> loaded =
        Algorithm::load<FlowFields>(folder / "ultrafast/flowfields-parameters.yml");
    EXPECT_EQ(loaded->getPreset(), FlowFields::PRESET_ULTRAFAST);
    EXPECT_EQ(loaded->getSearch(), FlowFields::SEARCH_PAPER);
    EXPECT_EQ(loaded->getInterpolation(), FlowFields::INTERPOLATION_GEODESIC_FAST);
    EXPECT_EQ(loaded->getRefinementIterations(), 5);
    EXPECT_EQ(loaded->getMinCoverage(), 0.6f);
}

TEST_F(SecondRelease, ItsFolderRefusesValuesThatTheUserChanged)
{
    tools::writeFile(folder / "other.yml", "refinementIterations: 7");
    expectRefusal("flowfields frames ultrafast --preset=ultrafast --params=other.yml", 1,
                  {"'refinementIterations: 5', not 'refinementIterations: 7'"});
}

} // namespace
} // namespace cv::flowfields
