// What users stored with the first release keeps working.
#include "program_test.hpp"

#include "flowfields_io/files/pending_file.hpp"
#include "flowfields_io/formats/flow_files.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "paper/describe/network.hpp"

#include <fstream>

namespace cv::flowfields {
namespace {

constexpr const char* kFirstRelease = FLOWFIELDS_PRODUCT_DATA "/first_release/";

class FirstRelease : public ProgramTest
{
protected:
    void SetUp() override
    {
        std::filesystem::copy(io::Path(kFirstRelease).parent_path(), folder.path,
                              std::filesystem::copy_options::recursive);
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

TEST_F(FirstRelease, ItsFoldersAreFinishedByTheSameCommand)
{
    const std::pair<std::string, std::string> runs[] = {
        {"clip.avi video_flo --preset=accurate", "video_flo/00000%d.flo"},
        {"clip.avi video_png --format=png", "video_png/00000%d.png"},
        {"frames frames_flo --preset=original --data=sift-flow", "frames_flo/f%d.flo"},
        {"frames frames_png --preset=ultrafast --format=png", "frames_png/f%d.png"}};
    for (const auto& [line, pattern] : runs)
    {
        const auto before = contents();
        ASSERT_EQ(run("flowfields " + line), 0) << output;
        const auto after = contents();
        EXPECT_EQ(after.size(), before.size() + 2) << line;
        for (int i = 0; i < 3; ++i)
        {
            const std::string path = folder / format(pattern.c_str(), i);
            EXPECT_LT(norm(io::readFlow(path)(12, 16) - Vec2f(2, 1)), 0.5) << path;
            EXPECT_TRUE(before.count(path) == 0 || before.at(path) == after.at(path)) << path;
        }
        EXPECT_EQ(run("flowfields " + line), 0) << output;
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

} // namespace
} // namespace cv::flowfields
