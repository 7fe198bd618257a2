#include "table_file.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <algorithm>
#include <codecvt>
#include <locale>
#include <sstream>

namespace flowfields::io {
namespace {

using Utf16 = std::wstring_convert<std::codecvt_utf16<char32_t, 0x10FFFF, std::consume_header>, char32_t>;

/// The place after the quote that closes the one at `start`, or 0. Two quotes stand for one.
size_t endOfQuotes(const std::string& text, size_t start)
{
    size_t at = text.find('"', start + 1);
    while (at != std::string::npos && text[at + 1] == '"')
        at = text.find('"', at + 2);
    return at + 1;
}

/// Leaves `at` on the end of the row. A quote means something only at the start of a cell.
std::vector<std::string> cellsFrom(const std::string& text, size_t& at, char separator)
{
    std::vector<std::string> cells(1);
    bool hasBegun = false;
    for (; at < text.size() && text[at] != '\n'; ++at)
        if (const size_t end = text[at] == '"' && !hasBegun ? endOfQuotes(text, at) : 0)
        {
            cells.back() = text.substr(at + 1, end - at - 2);
            at = end - 1;
            hasBegun = true;
        }
        else if (text[at] == separator && (separator != ' ' || hasBegun))
        {
            cells.emplace_back();
            hasBegun = false;
        }
        else if ((hasBegun = hasBegun || (text[at] != ' ' && text[at] != '\t')))
            cells.back() += text[at];
    for (std::string& cell : cells)
        cell.erase(cell.find_last_not_of(" \t") + 1).erase(0, cell.find_first_not_of(" \t"));
    while (!cells.empty() && cells.back().empty())
        cells.pop_back();
    return cells;
}

} // namespace

std::string plainTextOf(const std::string& bytes, const Path& path)
{
    std::string text = startsWith(bytes, "\xEF\xBB\xBF") ? bytes.substr(3) : bytes;
    if (startsWith(bytes, "\xFF\xFE") || startsWith(bytes, "\xFE\xFF"))
        try
        {
            text = std::filesystem::path(Utf16().from_bytes(text)).u8string();
        }
        catch (const std::range_error&)
        {
            throw FileError(path, "it is not valid UTF-16: save it as UTF-8");
        }
    if (text.find('\0') != std::string::npos)
        throw FileError(path, "it is no text file: save the points as CSV");
    std::string plain;
    for (size_t at = 0; at < text.size(); ++at)
    {
        const bool isHardSpace = text.compare(at, 2, "\xC2\xA0") == 0;
        at += isHardSpace || text.compare(at, 2, "\r\n") == 0;
        plain += isHardSpace ? ' ' : text[at] == '\r' ? '\n' : text[at];
    }
    return plain;
}

std::vector<TableRow> rowsOf(const std::string& text, char separator)
{
    std::vector<TableRow> rows;
    int line = 1;
    for (size_t at = 0; at < text.size(); ++at)
    {
        const size_t start = at;
        std::vector<std::string> cells = cellsFrom(text, at, separator);
        const std::string own = text.substr(start, at - start);
        // Excel may name the separator in a line of its own.
        if (const size_t first = own.find_first_not_of(" \t,;|\"\x1A");
            !cells.empty() && first != std::string::npos && own.compare(first, 4, "sep=") != 0)
            rows.push_back({line, own, std::move(cells), own[own.find_first_not_of(" \t")] == '#'});
        line += 1 + static_cast<int>(std::count(own.begin(), own.end(), '\n'));
    }
    return rows;
}

std::optional<double> numberIn(std::string cell)
{
    std::replace(cell.begin(), cell.end(), ',', '.');
    if (cell.find_first_of("+-.0123456789") != 0)
        return {};
    std::istringstream digits(cell);
    digits.imbue(std::locale::classic());
    double value = 0;
    return digits >> value && digits.eof() ? std::optional(value) : std::nullopt;
}

size_t TableRow::countOfNumbers() const
{
    return std::count_if(cells.begin(), cells.end(), [](const std::string& cell) { return numberIn(cell); });
}

std::string TableRow::excerpt() const
{
    constexpr size_t kLongest = 60;
    std::string start = text.substr(0, kLongest);
    std::replace_if(
        start.begin(), start.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, ' ');
    return "line " + std::to_string(line) + " is '" + start + (text.size() > kLongest ? "...'" : "'");
}

} // namespace flowfields::io
