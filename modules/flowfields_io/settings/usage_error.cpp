#include "usage_error.hpp"

#include <algorithm>

namespace tools {

size_t indexOfName(const std::string& name, const std::vector<std::string>& known, const std::string& kind)
{
    std::string plain = name;
    std::transform(name.begin(), name.end(), plain.begin(),
                   [](unsigned char c) { return c == '_' ? '-' : static_cast<char>(std::tolower(c)); });
    const auto found = std::find(known.begin(), known.end(), plain);
    if (found == known.end())
        throw UsageError("unknown " + kind + " '" + name + "': use one of " + listed(known));
    return found - known.begin();
}

std::pair<std::optional<int>, std::optional<int>> parseTwoNumbers(const std::string& text,
                                                                  const char* separators)
{
    constexpr size_t kMostDigits = 9;
    const size_t at = text.find_first_of(separators);
    if (at == std::string::npos)
        return {};
    const std::string before = text.substr(0, at), after = text.substr(at + 1);
    if ((before + after).find_first_not_of("0123456789") != std::string::npos ||
        std::max(before.size(), after.size()) > kMostDigits)
        return {};
    const auto number = [](const std::string& digits) {
        return digits.empty() ? std::nullopt : std::optional(std::stoi(digits));
    };
    return {number(before), number(after)};
}

std::string listed(const std::vector<std::string>& names, const char* separator)
{
    std::string text;
    for (const std::string& name : names)
        text += (text.empty() ? "" : separator) + name;
    return text;
}

} // namespace tools
