// Tables as people save them: by RFC 4180, and also with semicolons, tabs, bars or spaces between the cells,
// with decimal commas, and in UTF-16.
#pragma once

#include "flowfields_io/files/files.hpp"

#include <optional>

namespace flowfields::io {

struct TableRow
{
    /// The line on which it starts, from 1.
    int line;
    std::string text;
    /// Without quotes, spaces around them, and empty ones at the end.
    std::vector<std::string> cells;
    /// Whether it begins with #, which stays in its first cell. It may be a comment, NumPy's header, or a row
    /// with a label.
    bool hasHash;

    size_t countOfNumbers() const;
    /// Such as "line 3 is '1,2'".
    std::string excerpt() const;
};

/// The text without a byte order mark, and with plain line ends and spaces. Throws if it is no text.
std::string plainTextOf(const std::string& bytes, const Path& path);

/// The rows that are not empty. A quote that is never closed counts as a letter.
std::vector<TableRow> rowsOf(const std::string& text, char separator);

std::optional<double> numberIn(std::string cell);

} // namespace flowfields::io
