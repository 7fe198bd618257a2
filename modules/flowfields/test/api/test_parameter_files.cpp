// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "test_common.hpp"

namespace cv::flowfields {
namespace {

class ParameterFiles : public testing::Test
{
protected:
    Ptr<FlowFields> load(const std::string& text) const
    {
        saveBytes(path, text);
        return Algorithm::load<FlowFields>(path);
    }

    const ScratchFolder folder;
    const std::string path = folder / "p.yml";
};

TEST_F(ParameterFiles, LoadAsPeopleSaveThem)
{
    std::string utf16 = "\xFF\xFE";
    for (const char c : std::string("cellSize: 7\r\n"))
        utf16 += {c, '\0'};
    for (const std::string& text : std::vector<std::string>{
             "cellSize: 7", "\xEF\xBB\xBF%YAML:1.0\r\n---\r\ncellSize: 7\r\n",
             "# mine\n---\ncellSize: 7 # q\n", utf16, "\xEF\xBB\xBF\r\n{\r\n  \"cellSize\": 7\r\n}",
             "--- {cellSize: 7}\n...\n", "{\"any name\": {\"cellSize\": 7.0}}",
             "<opencv_storage><cellSize>7</cellSize></opencv_storage>"})
    {
        EXPECT_EQ(load(text)->getCellSize(), 7) << text;
        EXPECT_EQ(Algorithm::loadFromString<FlowFields>(text)->getCellSize(), 7) << text;
        const Ptr<FlowFields> algorithm = FlowFields::create(FlowFields::PRESET_ORIGINAL);
        algorithm->setParameters(FlowFields::loadParameters(path));
        EXPECT_EQ(algorithm->getCellSize(), 7) << text;
        EXPECT_EQ(algorithm->getPatchRadius(), 8);
    }
}

TEST_F(ParameterFiles, HideNoNestingFromTheGuard)
{
    const std::pair<const char*, const char*> startsAndLevels[] = {
        {"a: [\n", "   [ # ]\n"},   {"a: ", "[ ']', "},
        {"a: ", "[ b\", \"]\", "},  {"a: ", "{ b}: "},
        {"a: b[\nc: ", "d: "},      {"<a>", "<a><!-- </a> -->"},
        {"<a>", "<a b='</a>'>"},    {"<a>", "<a><!--\n</a>\n-->"},
        {"{\"a\":", "[ /*\n]\n*/"}, {"{\"a\":", "[ // ]\n"},
        {"{\"a\":", "[\"\\\"]\", "}};
    for (const auto& [start, level] : startsAndLevels)
    {
        std::string text = start;
        for (int i = 0; i < 3000; ++i)
            text += level;
        EXPECT_TRUE(throwsMentioning([&] { load(text); }, {"nested too deeply"})) << start << level;
    }
}

TEST_F(ParameterFiles, MayHoldManyOtherObjects)
{
    for (const char* name : {"many.yml", "many.json", "many.xml"})
    {
        FileStorage storage(folder / name, FileStorage::WRITE);
        storage << "own"
                << "{"
                << "cellSize" << 7 << "}"
                << "others"
                << "[";
        for (int i = 0; i < 3000; ++i)
            storage << Mat1i(1, 2, -i);
        storage << "]";
        storage.release();
        EXPECT_EQ(Algorithm::load<FlowFields>(folder / name, "own")->getCellSize(), 7) << name;
    }
}

TEST_F(ParameterFiles, NameAKeyWithoutAValue)
{
    for (const char* text : {"cellSize:\nleafSize: 3", "own:\n  leafSize: 3\n  cellSize: # later\n\n"})
        EXPECT_TRUE(throwsMentioning([&] { load(text); }, {"cellSize has no value"})) << text;
}

TEST_F(ParameterFiles, TakeCommentsAndNamesInAnyCase)
{
    for (const char* text :
         {"preset: ultrafast  # a comment: 'fast'", "preset: ULTRAFAST", "Preset: \"UltraFast\"\t# it's"})
        EXPECT_EQ(load(text)->getPreset(), FlowFields::PRESET_ULTRAFAST) << text;
    EXPECT_EQ(load("preset: PLUS_FAST_X2")->getPreset(), FlowFields::PRESET_PLUS_FAST_X2);
    EXPECT_TRUE(load("use_sub_scales: True # why not")->getUseSubScales());
    EXPECT_TRUE(throwsMentioning([&] { load("model: \"a # b\" # c"); }, {"model a # b is"}));
    EXPECT_TRUE(throwsMentioning([&] { load("model: it's#1 # c"); }, {"model it's#1 is"}));
}

TEST_F(ParameterFiles, DamagedOnesAreNamedAndNoneHangs)
{
    for (const std::string& text : std::vector<std::string>{
             "", "{\"cellSize\": ", "<a>", "- 1\n- 2", "cellSize: [1, 5]", std::string(900000, '['),
             "a: " + std::string(900000, '-'), std::string("a\0b", 3),
             "%YAML:1.0\n-----preset\n3\n-x-data=\na\nb", "--- {cellSize: 3}\nabc-x\ny", "leafSize: 3\n: 4",
             "cellSize: 3\n...\n- 1\n- 2", "\xFF\xFE\x01\xD8"})
        EXPECT_TRUE(throwsMentioning([&] { load(text); }, {"p.yml: "})) << text.substr(0, 40);
    EXPECT_TRUE(throwsMentioning([&] { load("leafSize: 3\n\tcellSize: 4\n"); }, {"line 2", "Tabs"}));
    EXPECT_TRUE(throwsMentioning([&] { load("cellSize: 1,5"); }, {"p.yml: "}));
    EXPECT_TRUE(throwsMentioning([&] { load("cellSize: 4294967299"); }, {"cellSize is 4.29497e+09"}));
    EXPECT_TRUE(throwsMentioning([&] { load("cellSize: 3\ncellSize: 4"); }, {"cellSize", "twice"}));
    EXPECT_TRUE(throwsMentioning([&] { Algorithm::load<FlowFields>(folder / "none.yml"); },
                                 {"none.yml", "No such file"}));
    const std::string utf16("\xFE\xFF\0m\0o\0d\0e\0l\0:\0 \0a\0\xE8\4\x2F\xD8\x3D\xDE\0", 26);
    EXPECT_TRUE(throwsMentioning([&] { load(utf16); }, {"a\xC3\xA8\xD0\xAF\xF0\x9F\x98\x80"}));
}

TEST_F(ParameterFiles, MayBeCompressedOrHoldOtherObjects)
{
    const Ptr<FlowFields> algorithm = FlowFields::create();
    for (const std::string name : {"all.yml", "all.json", "all.xml", "all.yml.gz"})
    {
        FileStorage storage(folder / name, FileStorage::WRITE);
        for (const int cellSize : {5, 6})
        {
            algorithm->setCellSize(cellSize);
            storage << format("flow%d", cellSize) << "{";
            algorithm->write(storage);
            storage << "}" << format("matrix%d", cellSize) << Mat1f(100, 100, -1e-9f)
                    << format("points%d", cellSize) << std::vector<KeyPoint>(1500);
        }
        storage.release();
        EXPECT_EQ(Algorithm::load<FlowFields>(folder / name)->getCellSize(), 5) << name;
        EXPECT_EQ(Algorithm::load<FlowFields>(folder / name, "flow6")->getCellSize(), 6) << name;
        EXPECT_TRUE(Algorithm::load<FlowFields>(folder / name, "flow7").empty()) << name;
    }
    saveBytes(path, "%YAML:1.0\n---\ntime: 1700000000000\n...\n---\nflow:\n   cellSize: 9\n");
    EXPECT_EQ(Algorithm::load<FlowFields>(path, "flow")->getCellSize(), 9);
}

} // namespace
} // namespace cv::flowfields
