#include "point_columns.hpp"

#include "flowfields_io/files/bytes.hpp"

#include <algorithm>
#include <cctype>

#include <opencv2/core.hpp>

namespace flowfields::io {
namespace {

/// The words of a name in small letters, each between spaces. A capital after a small letter begins a word.
std::string wordsOf(const std::string& name)
{
    std::string words = " ";
    unsigned char last = ' ';
    for (const unsigned char c : name)
    {
        if (words.back() != ' ' && (!std::isalpha(c) || (std::isupper(c) && std::islower(last))))
            words += ' ';
        if (std::isalpha(c))
            words += static_cast<char>(std::tolower(c));
        last = c;
    }
    return words.back() == ' ' ? words : words + ' ';
}

bool hasAnyOf(const std::string& text, std::initializer_list<const char*> parts)
{
    return std::any_of(parts.begin(), parts.end(),
                       [&](const char* part) { return text.find(part) != std::string::npos; });
}

bool namesOtherUnit(const std::string& name)
{
    const std::string words = wordsOf(name);
    // The micro sign of any encoding is no letter, and leaves " m ".
    return !hasAnyOf(words, {" px ", " pix"}) &&
           (hasAnyOf(name, {"%", "\xC2\xB0", "\xC3\x85", "(in)", "[in]"}) ||
            hasAnyOf(words,
                     {" m ", " km ", " cm ", " mm ", " um ", " nm ", " micron", "meter", "metre", " inch",
                      " ft ", " feet ", " deg", " arcsec", " percent", " norm ", " normali"}));
}

std::string cellOf(const TableRow& row, size_t column)
{
    return column < row.cells.size() ? row.cells[column] : "";
}

size_t positionOf(const NamedColumns& table, const char* name)
{
    return std::find(table.names.begin(), table.names.end(), name) - table.names.begin();
}

/// The column in which ImageJ would count, if the table has its names and their order.
std::optional<FrameColumn> frameColumnOfImageJ(const NamedColumns& table, const Path& path)
{
    const size_t none = table.names.size(), slice = positionOf(table, "Slice"),
                 frame = positionOf(table, "Frame"), column = frame != none ? frame : slice;
    if (table.names[table.x] != "X" || table.names[table.y] != "Y" || column == none)
        return {};
    // ImageJ heads the numbers of its rows with a space. pandas and R leave that cell empty, and so may a
    // spreadsheet.
    const bool hasIndex = table.names[0].empty();
    if (hasIndex && (startsWith(table.text, " ") || startsWith(table.text, "\" \"")))
        return FrameColumn{column, 1};
    const bool hasMeasurements =
        slice != none ||
        (std::min(positionOf(table, "Area"), positionOf(table, "Mean")) < table.x && column > table.y);
    if (!hasIndex)
        return hasMeasurements ? std::optional(FrameColumn{column, 1}) : std::nullopt;
    const bool mayBeResaved = column > table.y && table.text[0] != '"' && !table.points.empty() &&
                              cellOf(table.points[0], 0) == "1";
    if (hasMeasurements || mayBeResaved)
        throw FileError(path, "its column '" + table.names[column] +
                                  "' counts from 1 if ImageJ made the table, and else from 0: "
                                  "name it 'frame' and count from 0");
    return {};
}

} // namespace

std::optional<size_t> columnNamed(const std::vector<std::string>& names, const std::string& word)
{
    std::vector<size_t> exact, loose;
    for (size_t i = 0; i < names.size(); ++i)
        if (wordsOf(names[i]).find(' ' + word + ' ') != std::string::npos)
            (names[i].size() == word.size() ? exact : loose).push_back(i);
    const std::vector<size_t>& found = exact.empty() ? loose : exact;
    return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

void checkUnits(const NamedColumns& table, const Path& path)
{
    const std::string remedy = ", but points must be in pixels: convert them";
    for (const size_t column : {table.x, table.y})
        if (namesOtherUnit(table.names[column]))
            throw FileError(path, "its column '" + table.names[column] + "' names another unit" + remedy);
    for (size_t i = 0; i < table.names.size(); ++i)
        if (const std::string words = wordsOf(table.names[i]); words == " unit " || words == " units ")
            for (const TableRow& row : table.points)
                if (namesOtherUnit(cellOf(row, i)))
                    throw FileError(path, "its column '" + table.names[i] +
                                              cv::format("' names another unit in line %d", row.line) +
                                              remedy);
}

std::optional<FrameColumn> frameColumnOf(const NamedColumns& table, const Path& path)
{
    if (const std::optional<FrameColumn> column = frameColumnOfImageJ(table, path))
        return column;
    const std::vector<std::string>& names = table.names;
    for (size_t i = 0; i < names.size(); ++i)
        if (wordsOf(names[i]) == " frame " && positionOf(table, "Slice") == names.size())
            return FrameColumn{i, 0};
    for (size_t i = 0; i < names.size(); ++i)
        if (hasAnyOf(wordsOf(names[i]), {"frame", "slice", " t ", " time", "starttime", " page ", " sec ",
                                         " seconds ", " image number ", " image id ", " image index "}) &&
            // A column of zeros means the first frame in any unit.
            std::any_of(table.points.begin(), table.points.end(), [&](const TableRow& row) {
                return !cellOf(row, i).empty() && numberIn(cellOf(row, i)) != 0.;
            }))
            throw FileError(path, "its column '" + names[i] +
                                      "' seems to say when each point was picked, but not in which unit or "
                                      "from which start: name it 'frame' and count from 0, or remove it");
    return {};
}

} // namespace flowfields::io
