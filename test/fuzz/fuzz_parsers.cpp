// Feeds arbitrary bytes to the parsers of the programs. Built with Clang by test/fuzz/run.sh.
#include "flowfields_cli/arguments.hpp"
#include "flowfields_io/formats/flow_formats.hpp"
#include "flowfields_io/formats/points_file.hpp"
#include "flowfields_io/images/exr.hpp"
#include "flowfields_io/images/image_size.hpp"
#include "flowfields_io/images/tiff/hyperstack.hpp"
#include "flowfields_io/images/tiff/tiff_frame.hpp"
#include "flowfields_io/source/series.hpp"

#include <opencv2/flowfields.hpp>

#include <map>
#include <sstream>

namespace {

void parseCommandLine(const std::string& text)
{
    std::istringstream stream(text);
    std::vector<std::string> words;
    for (std::string word; std::getline(stream, word);)
        words.push_back(word);
    const flowfields::io::Arguments arguments(words, {{"preset", "NAME", ""}, {"data", "NAME", ""}});
    (void)arguments.list("data");
    (void)arguments.integer("preset", 0, 0, 9);
}

void parseStack(const std::string& bytes)
{
    if (!flowfields::io::isTiff(bytes))
        return;
    std::stringstream stream(bytes);
    const std::vector<flowfields::io::TiffPage> pages = flowfields::io::listTiffPages(stream, "x", -1).pages;
    for (const flowfields::io::TiffPage& page : {pages.front(), pages.back()})
        flowfields::io::readTiffPage(stream, "x", page, 0.1);
}

void parseExr(const std::string& bytes)
{
    if (std::istringstream stream(bytes); flowfields::io::isExr(bytes))
        flowfields::io::readExrFrame(stream, "x", {}, 0.1);
}

void parseDescription(const std::string& text)
{
    const flowfields::io::StackHeader header{text, text, "x", 6, 1};
    flowfields::io::statedPageCount(header);
    flowfields::io::layoutOf(header, 12);
}

void parseNames(const std::string& text)
{
    std::istringstream stream(text.substr(0, 200));
    std::vector<flowfields::io::Path> files;
    for (std::string name; stream >> name;)
        files.emplace_back(name + ".png");
    const std::vector<flowfields::io::NameParts> names = flowfields::io::sortFrames(files);
    flowfields::io::seriesOf(names);
    flowfields::io::gapsBefore(names);
}

void parseParameterFile(const std::string& text)
{
    try
    {
        cv::Algorithm::loadFromString<cv::optflow::FlowFields>(text);
    }
    catch (const cv::Exception&)
    {
    }
}

/// Nesting overflows the stack only when it goes on for far longer than the fuzzer's inputs do, so what
/// follows a first "@" is repeated. run.sh makes the stack small, so that fewer repeats fill it.
void parseRepeated(const std::string& text)
{
    const size_t at = text.find('@');
    if (at == std::string::npos || text.size() - at > 24)
        return;
    std::string whole = text.substr(0, at);
    for (int i = 0; i < 12'500; ++i)
        whole.append(text, at + 1);
    parseParameterFile(whole);
}

void parseImageHeader(const std::string& bytes)
{
    flowfields::io::statedImageSize(bytes);
}

void parsePointsFile(const std::string& bytes)
{
    for (const flowfields::io::PickedPoint& point : flowfields::io::parsePoints(bytes, "x", {100, 100}))
        CV_Assert(cv::Rect2f(-1, -1, 101, 101).contains(point.position) && point.frame.value_or(0) >= 0);
}

using Parser = void (*)(const std::string&);

/// One run takes one parser, since the slow ones would leave the others few inputs.
Parser chosenParser()
{
    const std::map<std::string, Parser> parsers = {
        {"arguments", parseCommandLine},
        {"description", parseDescription},
        {"exr", parseExr},
        {"flo", [](const std::string& bytes) { flowfields::io::decodeFlo(bytes, "x"); }},
        {"header", parseImageHeader},
        {"kitti", [](const std::string& bytes) { flowfields::io::decodeKittiPng(bytes, "x"); }},
        {"names", parseNames},
        {"nesting", parseRepeated},
        {"npy", [](const std::string& bytes) { flowfields::io::decodeNpy(bytes, "x"); }},
        {"parameters", parseParameterFile},
        {"points", parsePointsFile},
        {"tiff", parseStack}};
    const char* name = std::getenv("FLOWFIELDS_PARSER");
    if (!name || parsers.count(name) == 0)
        throw std::invalid_argument("FLOWFIELDS_PARSER names no parser");
    return parsers.at(name);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const Parser parse = chosenParser();
    try
    {
        parse(std::string(reinterpret_cast<const char*>(data), size));
    }
    catch (const flowfields::io::FileError&)
    {
    }
    catch (const flowfields::io::UsageError&)
    {
    }
    return 0;
}
