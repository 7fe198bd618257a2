#include "points_file.hpp"

#include "point_columns.hpp"

#include <algorithm>
#include <tuple>

namespace flowfields::io {
namespace {

struct PointTable
{
    /// Those after the header.
    std::vector<TableRow> rows;
    /// Empty if there is none.
    std::vector<std::string> header = {};
    size_t x = 0, y = 1;
    std::string headerText = {};

    bool fits(const TableRow& row) const
    {
        return row.cells.size() > std::max(x, y) && row.cells.size() <= std::max<size_t>(header.size(), 2) &&
               numberIn(row.cells[x]) && numberIn(row.cells[y]);
    }

    /// A row that fits is a point, whatever its label. A spreadsheet's errors, such as #N/A, are no comments
    /// either, nor is a row that has lost only one of its numbers.
    bool isComment(const TableRow& row) const
    {
        const auto hasNumber = [&](size_t column) {
            return !header.empty() && column < row.cells.size() && row.cells.size() <= header.size() &&
                   numberIn(row.cells[column]);
        };
        return row.hasHash && !fits(row) && !hasNumber(x) && !hasNumber(y) &&
               !(std::isupper(static_cast<unsigned char>(row.cells[0][1])) &&
                 row.cells[0].find_first_of("/!?") != std::string::npos);
    }
};

/// A title may stand above the header. NumPy writes the header as a comment.
PointTable tableOf(const std::string& text, char separator)
{
    PointTable table{rowsOf(text, separator)};
    const auto firstPoint = std::find_if(table.rows.begin(), table.rows.end(), [](const TableRow& row) {
        return !row.hasHash && row.countOfNumbers() >= 2;
    });
    for (auto row = table.rows.begin(); row != firstPoint; ++row)
    {
        std::vector<std::string> names = row->cells;
        if (row->hasHash && names[0].erase(0, names[0].find_first_not_of("# ")).empty() &&
            (separator == ' ' || (firstPoint != table.rows.end() && firstPoint->cells.size() < names.size())))
            names.erase(names.begin());
        const std::optional<size_t> x = columnNamed(names, "x"), y = columnNamed(names, "y");
        if (x && y && x != y && row->countOfNumbers() == 0 &&
            (!row->hasHash || firstPoint == table.rows.end() || firstPoint->cells.size() == names.size()))
            return {{row + 1, table.rows.end()}, names, *x, *y, row->text};
    }
    return table;
}

/// By the separator that gives a header, and then by that with which the most rows are points. The comma is
/// tried last, since it may be a decimal one.
PointTable bestTableOf(const std::string& text)
{
    PointTable best;
    std::tuple<bool, ptrdiff_t, ptrdiff_t> most{false, -1, 0};
    for (const char separator : {';', '\t', '|', ' ', ','})
    {
        PointTable table = tableOf(text, separator);
        // In "3, 4" the separator is the comma and not the space, though "3," could pass for a number.
        const auto count = [&](const auto& holds) {
            return std::count_if(table.rows.begin(), table.rows.end(), [&](const TableRow& row) {
                return holds(row) && (separator != ' ' || row.text.find(", ") == std::string::npos);
            });
        };
        const ptrdiff_t points = count([&](const TableRow&row) { return table.fits(row); }),
                        withNumbers = count(
                            [](const TableRow&row) { return !row.hasHash && row.countOfNumbers() >= 2; });
        if (const std::tuple score(!table.header.empty() && withNumbers + points > 0, points, withNumbers);
            score > most || (separator == ',' && std::get<1>(most) + std::get<2>(most) == 0))
        {
            most = score;
            best = std::move(table);
        }
    }
    return best;
}

/// Checks what the header says of the units and the times.
std::optional<FrameColumn> checkedFrameColumnOf(const PointTable& table, const Path& path)
{
    if (table.header.empty())
    {
        if (table.rows.size() > 1 && table.rows[0].text == "0,1")
            throw FileError(path, table.rows[0].excerpt() +
                                      ", which is how pandas heads columns without names: "
                                      "write x,y in its place, or above it if it is a point");
        return {};
    }
    NamedColumns columns{table.headerText, table.header, table.x, table.y, {}};
    std::copy_if(table.rows.begin(), table.rows.end(), std::back_inserter(columns.points),
                 [&](const TableRow& row) { return table.fits(row); });
    checkUnits(columns, path);
    return frameColumnOf(columns, path);
}

int frameIn(const TableRow& row, FrameColumn column, const PointTable& table, const Path& path)
{
    const std::optional<double> number =
        column.index < row.cells.size() ? numberIn(row.cells[column.index]) : std::nullopt;
    if (!number || *number != std::floor(*number) || *number < column.origin || *number > 2e9)
        throw FileError(path, row.excerpt() + cv::format(": its '%s' must be a whole number from %d on",
                                                         table.header[column.index].c_str(), column.origin));
    return static_cast<int>(*number) - column.origin;
}

} // namespace

std::vector<PickedPoint> parsePoints(const std::string& bytes, const Path& path, cv::Size frameSize)
{
    const PointTable table = bestTableOf(plainTextOf(bytes, path));
    const std::optional<FrameColumn> frames = checkedFrameColumnOf(table, path);
    std::vector<PickedPoint> points;
    for (const TableRow& row : table.rows)
    {
        if (table.isComment(row))
            continue;
        if (table.header.empty() && points.empty() && row.countOfNumbers() == 0)
            throw FileError(path, row.excerpt() +
                                      ": write two numbers, or a header that names one column x and one y");
        if (const size_t columns = std::max<size_t>(table.header.size(), 2); row.cells.size() > columns)
            throw FileError(
                path, row.excerpt() +
                          cv::format(", which has %zu columns and not %zu: name all columns in a header, "
                                     "and part them by semicolons if the numbers have decimal commas",
                                     row.cells.size(), columns));
        if (!table.fits(row))
            throw FileError(path, row.excerpt() + ": x and y must be numbers, such as 12.5");
        const cv::Point2d position(numberIn(row.cells[table.x]).value_or(0),
                                   numberIn(row.cells[table.y]).value_or(0));
        if (std::min(position.x, position.y) < -0.5 || position.x > frameSize.width - 0.5 ||
            position.y > frameSize.height - 0.5)
            throw FileError(
                path,
                row.excerpt() +
                    cv::format(
                        ", which lies outside the frame of %dx%d: x runs from 0 to %d, and y from 0 to %d",
                        frameSize.width, frameSize.height, frameSize.width - 1, frameSize.height - 1));
        points.push_back(
            {position, frames ? std::optional(frameIn(row, *frames, table, path)) : std::nullopt});
    }
    if (points.empty())
        throw FileError(path, "it holds no points: write one a line, as x,y");
    return points;
}

} // namespace flowfields::io
