// The options of the program and of the batch.
#pragma once

#include <string>
#include <vector>

namespace flowfields::io {

struct OptionSpec
{
    enum Use
    {
        /// It chooses the algorithm.
        OfAlgorithm,
        /// It applies to two images and to a sequence.
        OfAnySource,
        OfSequences
    };

    std::string name;
    /// What stands for the value in the help, such as FILE. Empty for a flag.
    std::string placeholder;
    std::string help;
    Use use = OfAnySource;
};

std::vector<OptionSpec> optionTable();

} // namespace flowfields::io
