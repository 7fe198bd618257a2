// What users stored with the third release keeps working, with the values that it had.
#include "program_test.hpp"

#include "flowfields_io/formats/flow_files.hpp"

namespace cv::flowfields {
namespace {

class ThirdRelease : public ProgramTest
{
protected:
    void SetUp() override
    {
        std::filesystem::copy(FLOWFIELDS_PRODUCT_DATA "/third_release", folder.path,
                              std::filesystem::copy_options::recursive);
    }

    /// The command adds so many files, and changes none but the records that it migrates.
    void expectFinished(const std::string& command, size_t newFiles)
    {
        const auto before = contents();
        ASSERT_EQ(run(command), 0) << output;
        const auto after = contents();
        EXPECT_EQ(after.size(), before.size() + newFiles);
        for (const auto& [path, bytes] : before)
            EXPECT_TRUE(isKeptOrMigrated(path, bytes, after.at(path))) << path;
    }

    double errorOf(const std::string& name, const Vec2f& motion) const
    {
        return norm(io::readFlow(folder / name)(12, 16) - motion);
    }
};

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

} // namespace
} // namespace cv::flowfields
