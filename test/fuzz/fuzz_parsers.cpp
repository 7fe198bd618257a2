// Feeds arbitrary bytes to the parsers of the programs. Built with Clang by test/fuzz/run.sh.
#include "flowfields_cli/arguments.hpp"
#include "flowfields_io/flows/flow_formats.hpp"
#include "flowfields_io/frames/frame_order.hpp"
#include "flowfields_io/pictures/picture_size.hpp"
#include "flowfields_io/pictures/tiff_pages.hpp"

#include <opencv2/flowfields.hpp>

#include <fstream>
#include <sstream>

namespace {

void parseCommandLine(const std::string& text)
{
    std::istringstream stream(text);
    std::vector<std::string> words;
    for (std::string word; std::getline(stream, word);)
        words.push_back(word);
    const tools::Arguments arguments(words, {{"preset", "NAME", ""}, {"data", "NAME", ""}});
    (void)arguments.list("data");
    (void)arguments.integer("preset", 0, 0, 9);
}

void parseStack(const std::string& bytes)
{
    if (bytes[0] != 'I' && bytes[0] != 'M')
        return;
    std::ofstream("stack.tif", std::ios::binary) << bytes;
    for (const tools::TiffPage& page : tools::listTiffPages("stack.tif", true))
        tools::extractTiffPage("stack.tif", page, 1);
}

void parseNames(const std::string& text)
{
    std::istringstream stream(text.substr(0, 200));
    std::vector<tools::Path> files;
    for (std::string name; stream >> name;)
        files.emplace_back(name + ".png");
    tools::sortFrames(files);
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

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    const std::function<void()> parsers[] = {[&] { tools::decodeFlo(bytes, "x"); },
                                             [&] { tools::decodeKittiPng(bytes, "x"); },
                                             [&] { parseParameterFile(bytes); },
                                             [&] { parseCommandLine(bytes); },
                                             [&] { tools::decodeNpy(bytes, "x"); },
                                             [&] { tools::statedPictureSize(bytes); },
                                             [&] { parseStack(bytes); },
                                             [&] { parseNames(bytes); }};
    for (const auto& parse : parsers)
        try
        {
            parse();
        }
        catch (const tools::FileError&)
        {
        }
        catch (const tools::UsageError&)
        {
        }
    return 0;
}
