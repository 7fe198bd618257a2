#pragma once

#include "flowfields_io/files/usage_error.hpp"
#include "flowfields_io/options/option_table.hpp"

#include <functional>
#include <map>

namespace flowfields::io {

class Arguments
{
public:
    /// Throws a UsageError.
    Arguments(const std::vector<std::string>& words, const std::vector<OptionSpec>& options);

    bool has(const std::string& name) const { return values.count(name) > 0; }
    std::string text(const std::string& name, const std::string& fallback = "") const;
    int integer(const std::string& name, int fallback, int least, int most) const;
    /// A value's comma-separated parts.
    std::vector<std::string> list(const std::string& name, const std::string& fallback = "") const;
    /// Of the options that were given, by their names.
    std::map<std::string, std::string> values;
    /// The words that are not options.
    std::vector<std::string> operands;
};

struct Program
{
    std::string name;
    /// The text above the options in the help.
    std::string usage;
    std::vector<OptionSpec> options;
    std::function<void(const Arguments&)> run;
};

/// Answers --help and --version, runs the program and prints any error. Returns the exit code: 0, 1 for a
/// failure, or 2 for a mistake on the command line.
int runProgram(Program (*describe)(), int argc, const char* const* argv) noexcept;

} // namespace flowfields::io
