#pragma once

#include "flowfields_io/settings/option_table.hpp"
#include "flowfields_io/settings/usage_error.hpp"

#include <opencv2/core/utility.hpp>

#include <functional>

namespace flowfields::io {

/// A command line, parsed by cv::CommandLineParser. On its own that class ignores unknown options, values
/// after a space and surplus arguments, so they are sorted out first.
class Arguments
{
public:
    Arguments(const std::vector<std::string>& words, std::vector<OptionSpec> options);

    bool has(const std::string& name) const { return parser->has(name); }
    std::string text(const std::string& name, const std::string& fallback = "") const;
    int integer(const std::string& name, int fallback, int least, int most) const;
    /// A value's comma-separated parts.
    std::vector<std::string> list(const std::string& name, const std::string& fallback = "") const;
    /// One line per option.
    std::string optionHelp() const;

    /// The words that are not options.
    std::vector<std::string> operands;

private:
    const OptionSpec& find(const std::string& word) const;

    std::vector<OptionSpec> options;
    cv::Ptr<cv::CommandLineParser> parser;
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
