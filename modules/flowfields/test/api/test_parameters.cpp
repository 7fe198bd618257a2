// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "parameter_list.hpp"

#include <set>

namespace cv::flowfields {
namespace {

std::string stored(const FlowFields& algorithm, const std::string& extension = ".yml")
{
    FileStorage storage(extension, FileStorage::WRITE | FileStorage::MEMORY);
    algorithm.write(storage);
    return storage.releaseAndGetString();
}

void readYaml(FlowFields& algorithm, const std::string& text)
{
    algorithm.read(FileStorage("%YAML:1.0\n" + text + "\n", FileStorage::READ | FileStorage::MEMORY).root());
}

TEST(Parameters, PresetsHaveThePapersValues)
{
    const auto summary = [](int preset) {
        const Ptr<FlowFields> f = FlowFields::create(preset);
        return std::vector<int>{f->getDataTerm(), f->getPatchRadius(), f->getSecondPatchRadius(),
                                f->getLeafSize(), f->getTreeStep(),    f->getConsistencyChecks(),
                                f->getCellSize()};
    };
    constexpr int kCensus = FlowFields::DATA_CENSUS, kSift = FlowFields::DATA_SIFT;
    EXPECT_EQ(summary(FlowFields::PRESET_BASIC), std::vector<int>({kCensus, 8, 6, 8, 1, 2, 3}));
    EXPECT_EQ(summary(FlowFields::PRESET_ORIGINAL), std::vector<int>({kCensus, 8, 6, 8, 1, 2, 3}));
    EXPECT_EQ(summary(FlowFields::PRESET_PLUS), std::vector<int>({kSift, 4, 3, 8, 1, 2, 3}));
    EXPECT_EQ(summary(FlowFields::PRESET_PLUS_FAST), std::vector<int>({kSift, 4, 3, 8, 1, 1, 3}));
    EXPECT_EQ(summary(FlowFields::PRESET_PLUS_FAST_X2), std::vector<int>({kSift, 4, 3, 8, 2, 1, 4}));
    const Ptr<FlowFields> kitti = FlowFields::create(FlowFields::PRESET_ORIGINAL, FlowFields::DATA_SIFT_FLOW);
    EXPECT_EQ(Vec3i(kitti->getPatchRadius(), kitti->getSecondPatchRadius(), kitti->getSeedPatchRadius()),
              Vec3i(3, 2, 3));
    EXPECT_EQ(FlowFields::create(FlowFields::PRESET_PLUS)->getScaleSpace(), FlowFields::SCALE_SPACE_F2);
    EXPECT_EQ(optflow::createOptFlow_FlowFields()->getScaleSpace(), FlowFields::SCALE_SPACE_F2F);
    EXPECT_EQ(optflow::createOptFlow_FlowFields()->getPreset(), FlowFields::PRESET_PLUS_FAST);
}

TEST(Parameters, EachSetterChangesItsOwnKeyAlone)
{
    std::set<std::string> keys = {"name", "formatVersion", "preset", "dataTerm", "model"};
    for (const TestedParameter& changed : allParameters())
    {
        const Ptr<FlowFields> algorithm = FlowFields::create(), bystander = FlowFields::create();
        const double value = changed.get(*algorithm) == changed.high ? changed.low : changed.high;
        changed.set(*algorithm, value);
        for (const TestedParameter& other : allParameters())
            if (changed.key == "useLevels" && other.key == "coarserLevels")
                EXPECT_EQ(other.get(*algorithm), 3) << "the one exception, which earlier releases promised";
            else
                EXPECT_EQ(other.get(*algorithm), other.key == changed.key ? value : other.get(*bystander))
                    << changed.key;
        readYaml(*bystander, format("%s: %.0f", changed.key.c_str(), value));
        EXPECT_EQ(stored(*bystander), stored(*algorithm)) << changed.key;
        keys.insert(changed.key);
    }
    const std::vector<String> written =
        FileStorage(stored(*FlowFields::create()), FileStorage::MEMORY).root().keys();
    EXPECT_EQ(std::set<std::string>(written.begin(), written.end()), keys);
}

TEST(Parameters, RoundTripInEveryFormat)
{
    RNG random(30);
    const ScratchFolder folder;
    for (const Setting& setting : everySetting())
        for (const char* name : {"p.yml", "p.json", "p.xml"})
        {
            const Ptr<FlowFields> original = setting.create();
            for (const TestedParameter& p : allParameters())
                p.set(*original, random.uniform(p.low, p.high));
            original->save(folder / name);
            const Ptr<FlowFields> loaded = Algorithm::load<FlowFields>(folder / name);
            EXPECT_EQ(loaded->getPreset(), setting.preset);
            EXPECT_EQ(loaded->getDataTerm(), setting.dataTerm);
            for (const TestedParameter& p : allParameters())
                EXPECT_EQ(p.get(*loaded), p.get(*original)) << p.key << " in " << name;
        }
}

TEST(Parameters, FilesOfFormatVersionOneLoad)
{
    for (const char* extension : {".yml", ".json", ".xml"})
    {
        const auto loaded =
            Algorithm::load<FlowFields>(FLOWFIELDS_TEST_DATA "/parameters_v1" + std::string(extension));
        std::vector<double> values;
        for (const TestedParameter& p : allParameters())
            values.push_back(p.get(*loaded));
        values.resize(25);
        EXPECT_EQ(loaded->getPreset(), FlowFields::PRESET_PLUS);
        EXPECT_EQ(loaded->getDataTerm(), FlowFields::DATA_CENSUS);
        EXPECT_EQ(values, std::vector<double>({2, 1, 0, 1.25, 3, 2,   5,  1,    6, -9, 12, 2, 5,
                                               6, 2, 0, 2.5,  1, 3.5, 70, 2.25, 5, 7,  1,  64}));
    }
}

TEST(Parameters, FilesFromAWindowsEditorLoad)
{
    const ScratchFolder folder;
    for (const std::string extension : {".yml", ".json", ".xml"})
    {
        const std::string original = FLOWFIELDS_TEST_DATA "/parameters_v1" + extension;
        std::string crlf;
        for (const char c : bytesOf(original))
            crlf += c == '\n' ? std::string("\r\n") : std::string(1, c);
        for (const std::string& text : {crlf, "\xEF\xBB\xBF" + crlf})
        {
            saveBytes(folder / ("edited" + extension), text);
            EXPECT_EQ(stored(*Algorithm::load<FlowFields>(folder / ("edited" + extension))),
                      stored(*Algorithm::load<FlowFields>(original)));
        }
    }
}

TEST(Parameters, APartialFileKeepsThePresetsOtherValues)
{
    const Ptr<FlowFields> algorithm = FlowFields::create(),
                          expected = FlowFields::create(FlowFields::PRESET_ORIGINAL);
    readYaml(*algorithm, "preset: original\ncellSize: 5\nuseSubScales: true");
    expected->setCellSize(5);
    expected->setUseSubScales(true);
    EXPECT_EQ(stored(*algorithm), stored(*expected));
}

TEST(Parameters, ABadFileIsExplainedAndChangesNothing)
{
    const Ptr<FlowFields> algorithm = FlowFields::create();
    const std::pair<std::string, std::vector<std::string>> cases[] = {
        {"celSize: 5", {"'celSize'", "cellSize"}},
        {"cellSize: 0", {"cellSize is 0"}},
        {"cellSize: 2.5", {"cellSize is 2.5", "whole"}},
        {"cellSize: many", {"cellSize is 'many'"}},
        {"cellSize: [1, 2]", {"cellSize"}},
        {"searchRadius: .nan", {"searchRadius"}},
        {"preset: best", {"'best'", "plus-fast"}},
        {"formatVersion: 3", {"formatVersion is 3", "newer"}},
        {"name: DenseOpticalFlow.DIS", {"DenseOpticalFlow.DIS"}}};
    for (const auto& bad : cases)
        EXPECT_TRUE(throwsMentioning([&] { readYaml(*algorithm, "leafSize: 3\n" + bad.first); }, bad.second));
    EXPECT_EQ(stored(*algorithm), stored(*FlowFields::create()));
}

} // namespace
} // namespace cv::flowfields
