// The one list of the options, for the program, its help, the batch's command and `batch.run`.
#pragma once

#include <string>
#include <vector>

namespace flowfields::io {

struct RunOptions;

struct OptionSpec
{
    enum Use
    {
        /// It chooses the algorithm, which Settings does.
        OfAlgorithm,
        /// It applies to two images and to a sequence.
        OfAnySource,
        OfSequences
    };
    /// Whether the value may name a file that the run reads, or names what it writes.
    enum Role
    {
        Value,
        Input,
        Output
    };

    std::string name;
    /// What stands for the value in the help, such as FILE. Empty for a flag.
    std::string placeholder;
    std::string help;
    Use use = OfAlgorithm;
    Role role = Value;
    /// Puts a value into the options, or throws a UsageError.
    void (*take)(const std::string& text, RunOptions& options) = nullptr;
};

std::vector<OptionSpec> optionTable();

} // namespace flowfields::io
