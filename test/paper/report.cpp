#include "report.hpp"

#include <opencv2/core.hpp>

#include <iostream>

namespace flowfields::io {

void printHeading(const std::string& title, size_t pairs, const std::vector<std::string>& columns)
{
    std::cout << cv::format("\n%s, %zu pairs\n%28s", title.c_str(), pairs, "");
    for (const std::string& column : columns)
        std::cout << cv::format("%17s", column.c_str());
    std::cout << std::endl;
}

void printFigures(const std::string& label, const std::vector<Figure>& figures)
{
    std::cout << cv::format("  %-26s", label.c_str());
    for (const auto& [ours, paper, decimals] : figures)
    {
        std::string text = std::isnan(ours) ? "-" : cv::format("%.*f", decimals, ours);
        if (!std::isnan(paper))
            text += cv::format(" [%.*f]", decimals, paper);
        std::cout << cv::format("%17s", text.c_str());
    }
    std::cout << std::endl;
}

void printClaim(const std::string& claim, bool holds)
{
    std::cout << (holds ? "  holds:          " : "  DOES NOT HOLD:  ") << claim << std::endl;
}

} // namespace flowfields::io
