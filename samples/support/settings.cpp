#include "settings.hpp"

#include <names.hpp>

#include <algorithm>
#include <climits>
#include <sstream>

namespace tools {
namespace {

using cv::flowfields::dataTermNames;
using cv::flowfields::presetNames;

bool startsWith(std::string_view text, std::string_view prefix)
{
    return text.substr(0, prefix.size()) == prefix;
}

std::string fromUtf16(std::string_view bytes, bool isLittleEndian, const Path& path)
{
    std::u16string units;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2)
        units += static_cast<char16_t>(static_cast<uchar>(bytes[i + isLittleEndian]) << 8 |
                                       static_cast<uchar>(bytes[i + !isLittleEndian]));
    try
    {
        // The standard library's only conversion that is not deprecated.
        return Path(units).u8string();
    }
    catch (const std::runtime_error&)
    {
        throw FileError(path, "not valid UTF-16: save it as UTF-8");
    }
}

/// The text in UTF-8, without a byte-order mark and with Unix line ends.
std::string plainText(std::string_view bytes, const Path& path)
{
    std::string text;
    if (const bool isLittle = startsWith(bytes, "\xFF\xFE"); isLittle || startsWith(bytes, "\xFE\xFF"))
        text = fromUtf16(bytes.substr(2), isLittle, path);
    else
        text = bytes.substr(startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0);
    for (size_t i = 0; i < text.size(); ++i)
        if (text[i] == '\r' && text[i + 1] != '\n')
            text[i] = '\n';
    text.erase(std::remove(text.begin(), text.end(), '\r'), text.end());
    return text;
}

/// The YAML parser of cv::FileStorage can loop forever on what follows its first document. Indented under one
/// key, all of the text is that document.
std::string asOneYamlDocument(const std::string& text)
{
    std::string document = "%YAML:1.0\nfile:\n";
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);)
    {
        if (startsWith(line, "%"))
            line.clear();
        if (startsWith(line, "---") || startsWith(line, "..."))
            line.replace(0, 3, "   ");
        document += " " + line + "\n";
    }
    return document;
}

/// The text as cv::FileStorage wants it, which tells the formats apart by their first characters.
std::string withHeader(const std::string& text, const Path& path)
{
    // The parsers of cv::FileStorage recurse without a limit.
    constexpr size_t kMaxSize = 1 << 14;
    if (text.size() > kMaxSize || text.find('\0') != std::string::npos)
        throw FileError(path, "not a parameter file: it must be YAML, JSON or XML text of at most 16 KB");
    const size_t start = text.find_first_not_of(" \t\n");
    if (start == std::string::npos)
        throw FileError(path, "the file is empty");
    std::string body = text.substr(start) + "\n";
    if (startsWith(body, "{") || startsWith(body, "<?xml"))
        return body;
    return startsWith(body, "<") ? "<?xml version=\"1.0\"?>" + body : asOneYamlDocument(text);
}

/// cv::FileStorage wraps whole numbers that do not fit an int.
void checkWholeNumbers(const std::string& text, const Path& path)
{
    for (size_t at = 0; (at = text.find_first_of(":>", at)) != std::string::npos; ++at)
    {
        char* end = nullptr;
        const long long number = std::strtoll(&text[at + 1], &end, 10);
        if (*end != '.' && (number < INT_MIN || number > INT_MAX))
            throw FileError(path, "the number" + text.substr(at + 1, end - &text[at + 1]) +
                                      " is too large: use one of at most 32 bits");
    }
}

std::string syntaxMessage(const cv::Exception& error, int addedLines)
{
    // The parsers put "(LINE): MESSAGE" where the function's name belongs.
    const size_t end = error.func.find("): ");
    if (!startsWith(error.func, "(") || end == std::string::npos)
        return "not valid YAML, JSON or XML (" + error.err + ")";
    return cv::format("not valid YAML, JSON or XML (line %d: %s)",
                      std::stoi(error.func.substr(1)) - addedLines, error.func.substr(end + 3).c_str());
}

int valueOnCommandLine(const cv::flowfields::Names& names, const std::string& name, int fallback)
{
    try
    {
        return name.empty() ? fallback : names.valueOf(name);
    }
    catch (const cv::Exception& error)
    {
        throw UsageError(error.err);
    }
}

} // namespace

std::vector<OptionSpec> settingOptions()
{
    return {{"preset", "NAME", presetNames().list() + " (default: plus-fast)."},
            {"data", "NAME", "The data term: " + dataTermNames().list() + "."},
            {"params", "FILE", "Parameters in YAML, JSON or XML; those left out keep the preset's values."}};
}

void applyParameters(std::string_view bytes, const Path& path, FlowFields& algorithm)
{
    const std::string text = withHeader(plainText(bytes, path), path);
    checkWholeNumbers(text, path);
    try
    {
        const cv::FileStorage storage(text, cv::FileStorage::READ | cv::FileStorage::MEMORY);
        cv::FileNode node = storage.root();
        while (node.isMap() && node.size() == 1 && (*node.begin()).isMap())
            node = *node.begin();
        algorithm.read(node);
    }
    catch (const cv::Exception& error)
    {
        const bool isFromParser = error.file.find("persistence") != std::string::npos;
        throw FileError(path,
                        isFromParser ? syntaxMessage(error, startsWith(text, "%YAML") ? 2 : 0) : error.err);
    }
    catch (const std::length_error&)
    {
        throw FileError(path, "not valid YAML (a line has a colon but no key)");
    }
}

std::string parameterText(const FlowFields& algorithm, const std::string& extension)
{
    cv::FileStorage storage(extension, cv::FileStorage::WRITE | cv::FileStorage::MEMORY);
    storage << algorithm.getDefaultName() << "{";
    algorithm.write(storage);
    storage << "}";
    return storage.releaseAndGetString();
}

cv::Ptr<FlowFields> createFlowFields(const std::string& preset, const std::string& dataTerm,
                                     const Path& parameters)
{
    const int presetValue = valueOnCommandLine(presetNames(), preset, FlowFields::PRESET_PLUS_FAST);
    const int dataTermValue = valueOnCommandLine(dataTermNames(), dataTerm, FlowFields::DATA_DEFAULT);
    cv::Ptr<FlowFields> algorithm = FlowFields::create(presetValue, dataTermValue);
    if (parameters.empty())
        return algorithm;
    applyParameters(readFile(parameters), parameters, *algorithm);
    if (!preset.empty() && algorithm->getPreset() != presetValue)
        throw FileError(parameters, "it is for the preset " + presetNames().names[algorithm->getPreset()] +
                                        ", not " + preset + ": leave out one of the two");
    if (dataTermValue != FlowFields::DATA_DEFAULT && algorithm->getDataTerm() != dataTermValue)
        throw FileError(parameters, "it is for the data term " +
                                        dataTermNames().names[algorithm->getDataTerm()] + ", not " +
                                        dataTerm + ": leave out one of the two");
    return algorithm;
}

} // namespace tools
