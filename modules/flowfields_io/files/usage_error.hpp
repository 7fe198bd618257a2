#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace flowfields::io {

/// A mistake in what the user asked for, as opposed to a problem with a file.
class UsageError : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

/// What a message says of an exception. A lack of memory is called by its name.
std::string causeOf(const std::exception& error);

/// The place of a name among the known ones, in any case. Throws a UsageError that calls it a `kind` and
/// lists them.
size_t indexOfName(const std::string& name, const std::vector<std::string>& known, const std::string& kind);

/// A whole number from 0 on. It is missing if the text is anything else.
std::optional<int> parseWholeNumber(const std::string& text);

/// The whole numbers before and after one of the separators, each of which may be left out. Both are missing
/// if the text is anything else.
std::pair<std::optional<int>, std::optional<int>> parseTwoNumbers(const std::string& text,
                                                                  const char* separators);

/// The names with a separator between them.
std::string listed(const std::vector<std::string>& names, const char* separator = ", ");

} // namespace flowfields::io
