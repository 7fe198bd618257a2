// This file is part of OpenCV project.
// It is subject to the license terms in the LICENSE file found in the top-level directory
// of this distribution and at http://opencv.org/license.html.

#include "../precomp.hpp"

#include "parameter_text.hpp"

#include "nesting.hpp"

#include <opencv2/core.hpp>

#include <algorithm>
#include <climits>
#include <codecvt>
#include <filesystem>
#include <locale>
#include <sstream>

namespace cv::flowfields {
namespace {

using Utf16 = std::wstring_convert<std::codecvt_utf16<char32_t, 0x10FFFF, std::consume_header>, char32_t>;

bool startsWith(std::string_view text, std::string_view prefix)
{
    return text.substr(0, prefix.size()) == prefix;
}

/// The text in UTF-8, without a byte-order mark and with Unix line ends.
std::string plainText(std::string_view bytes)
{
    std::string text(bytes.substr(startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0));
    if (startsWith(bytes, "\xFF\xFE") || startsWith(bytes, "\xFE\xFF"))
        try
        {
            text = std::filesystem::path(Utf16().from_bytes(text)).u8string();
        }
        catch (const std::range_error&)
        {
            CV_Error(Error::StsParseError, "not valid UTF-16: save it as UTF-8");
        }
    for (size_t i = 0; i < text.size(); ++i)
        if (text[i] == '\r' && text[i + 1] != '\n')
            text[i] = '\n';
    text.erase(std::remove(text.begin(), text.end(), '\r'), text.end());
    return text;
}

void keepLargeNumbers(std::string& text, const std::string& key)
{
    for (size_t at = 0; (at = text.find(key, at)) != std::string::npos;)
    {
        at = std::min(text.find_first_not_of("\" ", at + key.size()), text.size());
        if (text[at] != ':' && text[at] != '>')
            continue;
        char* end = nullptr;
        const long long number = std::strtoll(&text[at + 1], &end, 10);
        if (*end != '.' && (number < INT_MIN || number > INT_MAX))
            text.insert(end - text.data(), ".0");
    }
}

/// cv::FileStorage takes a comment after an unquoted text for a part of it.
std::string withoutComment(const std::string& line)
{
    char quote = 0;
    for (size_t i = 0; i < line.size(); ++i)
    {
        const bool startsWord =
            i == 0 || std::string_view(" \t:[{,").find(line[i - 1]) != std::string_view::npos;
        if (quote == '"' && line[i] == '\\')
            ++i;
        else if (quote != 0 && line[i] == quote)
            quote = 0;
        else if (quote == 0 && startsWord && (line[i] == '"' || line[i] == '\''))
            quote = line[i];
        else if (quote == 0 && line[i] == '#' && (i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t'))
            return line.substr(0, i);
    }
    return line;
}

/// The YAML parser of cv::FileStorage can loop forever on what follows its first document. Indented under one
/// key, all of the text is that document.
std::string asOneYamlDocument(const std::string& text)
{
    std::string document = "%YAML:1.0\nfile:\n";
    std::istringstream lines(text);
    std::string openKey;
    const auto closeKey = [&](size_t nextIndentation) {
        const size_t start = openKey.find_first_not_of(' ');
        if (!openKey.empty() && nextIndentation <= start)
            CV_Error(Error::StsParseError, openKey.substr(start, openKey.size() - start - 1) +
                                               " has no value: give it one, or remove its line");
    };
    for (std::string line; std::getline(lines, line);)
    {
        if (startsWith(line, "%"))
            line.clear();
        if (startsWith(line, "---") || startsWith(line, "..."))
            line.replace(0, 3, "   ");
        line = withoutComment(line);
        document += " " + line.erase(line.find_last_not_of(" \t") + 1) + "\n";
        if (line.empty())
            continue;
        closeKey(line.find_first_not_of(" \t"));
        openKey = line.find(':') == line.size() - 1 && line.find_first_not_of(" :") != std::string::npos
                      ? line
                      : "";
    }
    closeKey(0);
    return document;
}

} // namespace

std::string storageText(std::string_view bytes, const std::vector<std::string>& numericKeys)
{
    std::string text = plainText(bytes);
    if (text.find('\0') != std::string::npos)
        CV_Error(Error::StsParseError,
                 "not a parameter file: it must be YAML, JSON or XML text, in UTF-8 or UTF-16");
    for (const std::string& key : numericKeys)
        keepLargeNumbers(text, key);
    const size_t start = text.find_first_not_of(" \t\n");
    if (start == std::string::npos)
        CV_Error(Error::StsParseError, "the file is empty");
    // cv::FileStorage tells the formats apart by their first characters.
    std::string body = text.substr(start) + "\n";
    const Syntax syntax = body[0] == '{' ? Syntax::Json : body[0] == '<' ? Syntax::Xml : Syntax::Yaml;
    if (syntax == Syntax::Yaml)
        body = asOneYamlDocument(text);
    else if (syntax == Syntax::Xml && !startsWith(body, "<?xml"))
        body.insert(0, "<?xml version=\"1.0\"?>");
    checkNesting(body, syntax);
    return body;
}

} // namespace cv::flowfields
