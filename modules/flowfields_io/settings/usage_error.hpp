#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace tools {

/// A mistake in what the user asked for, as opposed to a problem with a file.
class UsageError : public std::runtime_error
{
public:
    using std::runtime_error::runtime_error;
};

/// The place of a name among the known ones. Throws a UsageError that calls it a `kind` and lists them.
size_t indexOfName(const std::string& name, const std::vector<std::string>& known, const std::string& kind);

/// The names with commas between them.
std::string listed(const std::vector<std::string>& names);

} // namespace tools
