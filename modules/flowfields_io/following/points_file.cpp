#include "points_file.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <functional>
#include <optional>
#include <sstream>

namespace tools {
namespace {

using Cells = std::vector<std::string>;

struct TextLine
{
    int number;
    std::string text;
    /// NumPy writes its header as a comment.
    bool isComment;
};

/// Without a byte order mark, and with plain line ends and spaces. Of UTF-16, only ASCII is kept.
std::string plainTextOf(const std::string& bytes)
{
    std::string text = startsWith(bytes, "\xEF\xBB\xBF") ? bytes.substr(3) : bytes;
    if (startsWith(bytes, "\xFF\xFE") || startsWith(bytes, "\xFE\xFF"))
    {
        text.clear();
        for (size_t at = 2; at + 1 < bytes.size(); at += 2)
        {
            const uint64_t code =
                numberAt(bytes, at, 2, bytes[0] == '\xFF' ? ByteOrder::Little : ByteOrder::Big);
            text += code < 128 ? static_cast<char>(code) : code == 0xA0 ? ' ' : '?';
        }
    }
    std::string plain;
    for (size_t at = 0; at < text.size(); ++at)
    {
        const bool isHardSpace = text.compare(at, 2, "\xC2\xA0") == 0;
        at += isHardSpace || text.compare(at, 2, "\r\n") == 0;
        plain += isHardSpace ? ' ' : text[at] == '\r' ? '\n' : text[at];
    }
    return plain;
}

/// Without empty rows, and Excel's line that names the separator.
std::vector<TextLine> linesWithContent(const std::string& text)
{
    std::vector<TextLine> lines;
    std::istringstream stream(text);
    int number = 0;
    for (std::string line; ++number, std::getline(stream, line);)
        if (const size_t start = line.find_first_not_of(" \t,;|\"\x1A");
            start != std::string::npos && line.compare(start, 4, "sep=") != 0)
        {
            // A spreadsheet's errors, such as #N/A, are no comments.
            const bool isComment =
                line[start] == '#' && !std::isupper(static_cast<unsigned char>(line[start + 1]));
            lines.push_back({number, isComment ? line.substr(start + 1) : line, isComment});
        }
    return lines;
}

/// Without quotes, spaces around them, and empty ones at the end.
Cells cellsOf(const std::string& line, char separator)
{
    Cells cells(1);
    bool isQuoted = false;
    for (const char letter : line)
        if (letter == '"')
            isQuoted = !isQuoted;
        else if (letter == separator && !isQuoted && (separator != ' ' || !cells.back().empty()))
            cells.emplace_back();
        else if (!cells.back().empty() || (letter != ' ' && letter != '\t'))
            cells.back() += letter;
    for (std::string& cell : cells)
        cell.erase(cell.find_last_not_of(" \t") + 1);
    while (!cells.empty() && cells.back().empty())
        cells.pop_back();
    return cells;
}

std::optional<double> numberIn(std::string cell)
{
    std::replace(cell.begin(), cell.end(), ',', '.');
    std::istringstream digits(cell);
    digits.imbue(std::locale::classic());
    double value = 0;
    return digits >> value && digits.eof() ? std::optional(value) : std::nullopt;
}

size_t countOfNumbers(const Cells& cells)
{
    return std::count_if(cells.begin(), cells.end(), [](const std::string& cell) { return numberIn(cell); });
}

/// The separator with which the most lines have two numbers or more. The comma is tried last, since it may be
/// a decimal one.
char separatorOf(const std::vector<TextLine>& lines)
{
    char best = ',';
    ptrdiff_t most = 0;
    for (const char separator : {';', '\t', '|', ' ', ','})
        if (const ptrdiff_t count =
                std::count_if(lines.begin(), lines.end(),
                              [&](const TextLine& line) {
                                  const Cells cells = cellsOf(line.text, separator);
                                  // In "3, 4" the separator is the comma and not the space, though "3," could
                                  // pass for a number.
                                  return !line.isComment && countOfNumbers(cells) >= 2 &&
                                         (separator != ' ' || line.text.find(", ") == std::string::npos);
                              });
            count > most)
        {
            most = count;
            best = separator;
        }
    return best;
}

/// The column that is named by this letter alone or, failing that, the only one that has it as a word, as in
/// "X (px)" or "pos_x".
std::optional<size_t> columnNamed(const Cells& header, char letter)
{
    std::vector<size_t> exact, loose;
    for (size_t i = 0; i < header.size(); ++i)
    {
        std::string words = " ";
        for (const unsigned char c : header[i])
            words += std::isalpha(c) ? static_cast<char>(std::tolower(c)) : ' ';
        if ((words + ' ').find({' ', letter, ' '}) != std::string::npos)
            (header[i].size() == 1 ? exact : loose).push_back(i);
    }
    const std::vector<size_t>& found = exact.empty() ? loose : exact;
    return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

std::string excerptOf(const TextLine& line)
{
    constexpr size_t kLongest = 60;
    std::string text = line.text.substr(0, kLongest);
    std::replace_if(
        text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c > '~'; }, ' ');
    return cv::format("line %d is '%s%s'", line.number, text.c_str(),
                      line.text.size() > kLongest ? "..." : "");
}

struct PointColumns
{
    size_t x = 0, y = 1;
    /// The most that a line may have.
    size_t count = 2;
};

/// Removes the header from the lines, with any title above it and all comments.
PointColumns takeHeader(std::vector<TextLine>& lines, char separator, const Path& path)
{
    const auto hasNumbers = [&](const TextLine& line) {
        return countOfNumbers(cellsOf(line.text, separator)) > 0;
    };
    const auto firstPoint = std::find_if(lines.begin(), lines.end(), [&](const TextLine& line) {
        return !line.isComment && countOfNumbers(cellsOf(line.text, separator)) >= 2;
    });
    std::optional<PointColumns> columns;
    for (auto line = lines.begin(); line != firstPoint && !columns; ++line)
    {
        const Cells cells = cellsOf(line->text, separator);
        const std::optional<size_t> x = columnNamed(cells, 'x'), y = columnNamed(cells, 'y');
        if (x && y && x != y && !hasNumbers(*line) &&
            (!line->isComment ||
             (firstPoint != lines.end() && cellsOf(firstPoint->text, separator).size() == cells.size())))
        {
            columns = {*x, *y, cells.size()};
            std::for_each(lines.begin(), line + 1, [](TextLine& above) { above.isComment = true; });
        }
    }
    lines.erase(std::remove_if(lines.begin(), lines.end(), std::mem_fn(&TextLine::isComment)), lines.end());
    if (!columns && !lines.empty() && !hasNumbers(lines[0]))
        throw FileError(path, excerptOf(lines[0]) +
                                  ": write two numbers, or a header that names one column x and one y");
    return columns.value_or(PointColumns());
}

} // namespace

std::vector<cv::Point2f> parsePoints(const std::string& bytes, const Path& path, cv::Size frameSize)
{
    const std::string text = plainTextOf(bytes);
    if (text.find('\0') != std::string::npos)
        throw FileError(path, "it is no text file: save the points as CSV");
    std::vector<TextLine> lines = linesWithContent(text);
    const char separator = separatorOf(lines);
    const PointColumns columns = takeHeader(lines, separator, path);
    std::vector<cv::Point2f> points;
    for (const TextLine& line : lines)
    {
        Cells cells = cellsOf(line.text, separator);
        if (cells.size() > columns.count)
            throw FileError(
                path, excerptOf(line) +
                          cv::format(", which has %zu columns and not %zu: name all columns in a header, "
                                     "and part them by semicolons if the numbers have decimal commas",
                                     cells.size(), columns.count));
        cells.resize(columns.count);
        const std::optional<double> x = numberIn(cells[columns.x]), y = numberIn(cells[columns.y]);
        if (!x || !y)
            throw FileError(path, excerptOf(line) + ": x and y must be numbers, such as 12.5");
        if (std::min(*x, *y) < -0.5 || *x > frameSize.width - 0.5 || *y > frameSize.height - 0.5)
            throw FileError(
                path,
                excerptOf(line) +
                    cv::format(
                        ", which lies outside the frame of %dx%d: x runs from 0 to %d, and y from 0 to %d",
                        frameSize.width, frameSize.height, frameSize.width - 1, frameSize.height - 1));
        points.emplace_back(cv::Point2d(*x, *y));
    }
    if (points.empty())
        throw FileError(path, "it holds no points: write one a line, as x,y");
    return points;
}

} // namespace tools
