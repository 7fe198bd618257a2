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
    for (const int preset : {FlowFields::PRESET_PLUS_FAST, FlowFields::PRESET_ULTRAFAST})
    {
        const Ptr<FlowFields> fresh = FlowFields::create(preset);
        std::set<std::string> keys = {"name", "formatVersion", "preset", "dataTerm"};
        if (!fresh->usesLearnedFit())
            keys.insert("model");
        for (const TestedParameter& changed : parametersOf(*fresh))
        {
            const Ptr<FlowFields> algorithm = fresh->clone(), bystander = fresh->clone();
            const double value = changed.get(*algorithm) == changed.high ? changed.low : changed.high;
            changed.set(*algorithm, value);
            for (const TestedParameter& other : parametersOf(*fresh))
                EXPECT_EQ(other.get(*algorithm), other.key == changed.key ? value : other.get(*bystander))
                    << changed.key;
            readYaml(*bystander, format("%s: %.0f", changed.key.c_str(), value));
            EXPECT_EQ(stored(*bystander), stored(*algorithm)) << changed.key;
            keys.insert(changed.key);
        }
        const std::vector<String> written = FileStorage(stored(*fresh), FileStorage::MEMORY).root().keys();
        EXPECT_EQ(std::set<std::string>(written.begin(), written.end()), keys);
    }
}

TEST(AccuracyOfParameters, EachOneChangesAResultOrIsRefused)
{
    // A faint, noisy pair of which one frame is darker and blurred, with a plain band and a layer of its own.
    auto [first, second] = shiftedPair({128, 96}, {5, 2});
    deadLeaves({30, 30}, 7).copyTo(first(Rect(20, 20, 30, 30)));
    deadLeaves({30, 30}, 7).copyTo(second(Rect(39, 27, 30, 30)));
    blur(second, second, {3, 1});
    RNG random(5);
    for (Mat* frame : {&first, &second})
    {
        frame->rowRange(70, 96).setTo(Scalar::all(100));
        *frame = *frame * (frame == &first ? 0.35 : 0.3) + randomImage(frame->size(), CV_8UC3, random, 0, 5);
    }
    line(first, {70, 0}, {70, 69}, Scalar::all(120), 2);
    line(second, {75, 0}, {75, 69}, Scalar::all(110), 2);
    const auto resultsOf = [a = first, b = second](FlowFields& algorithm) {
        Mat flow(a.size(), CV_32FC2, Scalar(19, 7)), from, to;
        algorithm.calc(a, b, flow);
        algorithm.calcMatches(a, b, from, to);
        return std::pair(flow, to);
    };

    for (const TestedParameter& p : allParameters())
        for (const bool isLearned : {true, false})
        {
            // Census reads the radii of the patches, and SIFT the size of its keypoints and the scale space.
            const Ptr<FlowFields> usual =
                isLearned ? FlowFields::create(FlowFields::PRESET_ACCURATE)
                          : FlowFields::create(FlowFields::PRESET_PLUS_FAST_X2,
                                               p.key.find("atchRadius") != std::string::npos
                                                   ? FlowFields::DATA_CENSUS
                                                   : FlowFields::DATA_SIFT);
            if (p.key == "secondPatchRadius")
                usual->setConsistencyChecks(2);
            // These two act only on what the rest of the filter lets pass.
            if (p.key == "minMotionEvidence" || p.key == "dropAllSmallRegions")
            {
                usual->setConsistencyThreshold(1000);
                usual->setRegionFlowStep(0.3f);
                usual->setMinRegionSize(p.key == "minMotionEvidence" ? 0 : 200);
            }
            const std::vector<TestedParameter> own = parametersOf(*usual);
            if (std::none_of(own.begin(), own.end(),
                             [&](const TestedParameter& o) { return o.key == p.key; }))
            {
                const std::vector<std::string> words = {p.key, isLearned ? "plus-fast" : "ultrafast",
                                                        "nearest equivalent"};
                EXPECT_TRUE(throwsMentioning([&] { p.set(*usual, p.high); }, words));
                EXPECT_TRUE(throwsMentioning(
                    [&] { readYaml(*usual, format("%s: %.0f", p.key.c_str(), p.high)); }, words));
                continue;
            }
            if (!isLearned && p.key != "finestScale")
                usual->setCoarsestScale(2);
            const auto [flow, matches] = resultsOf(*usual);
            const auto changesResult = [&, &f = flow, &m = matches](double value) {
                const Ptr<FlowFields> changed = usual->clone();
                p.set(*changed, value);
                const auto [otherFlow, otherMatches] = resultsOf(*changed);
                return !identical(otherFlow, f) || !identical(otherMatches, m);
            };
            EXPECT_TRUE(p.key == "maxMegapixels" || changesResult(p.low) || changesResult(p.high))
                << p.key << " " << isLearned;
        }
}

TEST(Parameters, TheStagesOfOneMethodAreRefusedInTheOther)
{
    const Ptr<FlowFields> ours = FlowFields::create(FlowFields::PRESET_ULTRAFAST);
    EXPECT_TRUE(throwsMentioning([&] { ours->setFinestScale(2); },
                                 {"ultrafast does not use finestScale", "pyramidLevel"}));
    EXPECT_TRUE(
        throwsMentioning([&] { ours->setDescriptorExtractor(SIFT::create()); }, {"extractor", "plus-fast"}));
    EXPECT_TRUE(throwsMentioning([&] { ours->setInterpolator(optflow::createGeodesicInterpolator()); },
                                 {"interpolator", "plus-fast"}));
    EXPECT_TRUE(throwsMentioning([&] { ours->setModel("mine.onnx"); }, {"model", "plus-fast"}));
    EXPECT_TRUE(throwsMentioning([&] { readYaml(*ours, "rematchPasses: 1"); },
                                 {"rematchPasses", "formatVersion: 2"}));
    EXPECT_EQ(stored(*ours), stored(*FlowFields::create(FlowFields::PRESET_ULTRAFAST)));
    EXPECT_TRUE(
        throwsMentioning([] { FlowFields::create(FlowFields::PRESET_ACCURATE, FlowFields::DATA_SIFT); },
                         {"data term sift", "plus-fast"}));
    EXPECT_TRUE(
        throwsMentioning([] { FlowFields::create(FlowFields::PRESET_PLUS, FlowFields::DATA_COMPACT); },
                         {"data term compact", "accurate"}));
}

TEST(Parameters, ACloneHasAllSettingsAndGoesItsOwnWay)
{
    const Ptr<FlowFields> original = FlowFields::create(FlowFields::PRESET_PLUS);
    original->setCellSize(5);
    original->setEdgeMap(Mat1f(3, 4, 0.5f));
    original->setInterpolator(optflow::createGeodesicInterpolator());
    const Ptr<FlowFields> copy = original->clone();
    EXPECT_EQ(stored(*copy), stored(*original));
    EXPECT_EQ(copy->getInterpolator(), original->getInterpolator());
    original->setCellSize(6);
    original->setEdgeMap(Mat1f(3, 4, 1.f));
    EXPECT_EQ(copy->getCellSize(), 5);
    EXPECT_TRUE(identical(copy->getEdgeMap(), Mat1f(3, 4, 0.5f)));
}

TEST(Parameters, NumbersMayStandInQuotes)
{
    const Ptr<FlowFields> loaded = Algorithm::loadFromString<FlowFields>(
        R"({"formatVersion": "3", "cellSize": "7", "searchRadius": " 2.5", "useSubScales": "1", "refinement": "3"})");
    EXPECT_EQ(Vec4f(loaded->getCellSize(), loaded->getSearchRadius(), loaded->getUseSubScales(),
                    loaded->getRefinement()),
              Vec4f(7, 2.5, 1, 3));
}

TEST(Parameters, RoundTripInEveryFormat)
{
    RNG random(30);
    const ScratchFolder folder;
    for (const Setting& setting : everySetting())
        for (const char* name : {"p.yml", "p.json", "p.xml"})
        {
            const Ptr<FlowFields> original = setting.create();
            for (const TestedParameter& p : parametersOf(*original))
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
        {"formatVersion: 4", {"formatVersion is 4", "newer"}},
        {"name: DenseOpticalFlow.DIS", {"DenseOpticalFlow.DIS"}}};
    for (const auto& bad : cases)
        EXPECT_TRUE(throwsMentioning([&] { readYaml(*algorithm, "leafSize: 3\n" + bad.first); }, bad.second));
    EXPECT_EQ(stored(*algorithm), stored(*FlowFields::create()));
}

} // namespace
} // namespace cv::flowfields
