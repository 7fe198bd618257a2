// The tables that the experiments print.
#pragma once

#include <string>
#include <vector>

namespace flowfields::io {

/// Our figure, and the paper's or NaN.
struct Figure
{
    double ours, paper;
    int decimals = 2;
};

void printHeading(const std::string& title, size_t pairs, const std::vector<std::string>& columns);
/// The paper's figures stand in brackets.
void printFigures(const std::string& label, const std::vector<Figure>& figures);
void printClaim(const std::string& claim, bool holds);

} // namespace flowfields::io
