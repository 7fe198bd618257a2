// What the names of the columns say in a table of points.
#pragma once

#include "table_file.hpp"

namespace flowfields::io {

/// The column that is named by this word alone or, failing that, the only one that has it, as in "X (px)",
/// "pos_x" or "posX".
std::optional<size_t> columnNamed(const std::vector<std::string>& names, const std::string& word);

/// A table with a header, and those of its rows that are points.
struct NamedColumns
{
    /// The header as it was written, and its cells.
    std::string text;
    std::vector<std::string> names;
    size_t x, y;
    std::vector<TableRow> points;
};

/// Throws if the table gives its positions in another unit than pixels.
void checkUnits(const NamedColumns& table, const Path& path);

struct FrameColumn
{
    size_t index;
    /// The number of the first frame.
    int origin;
};

/// ImageJ counts its slices and frames from 1, and the column `frame` of any other table counts from 0.
/// Throws if it is open which of the two a table is, or if another column holds times.
std::optional<FrameColumn> frameColumnOf(const NamedColumns& table, const Path& path);

} // namespace flowfields::io
